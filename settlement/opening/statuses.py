"""The `statuses` file: who is active, suspended or terminated as the market is taken over, and since when (201.1)."""

from collections import Counter
from collections.abc import Container, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from django.db import transaction
from django.db.models import Count, Q

from iso_core.accounts.actors import Actor
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.files import Column, Layout, Table, read_table
from iso_core.installation.queries import first_period
from iso_core.intervals import ONE_DAY, Period, first_hour, local_date
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import MISSING
from iso_core.words import count_of, some_of
from registration.applications.models import RegistrationUpdate
from registration.applications.workflows import REGISTRARS
from registration.participants.models import Holding, OpeningStatus, Participant
from registration.participants.queries import held_between
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import readings
from settlement.opening import standings
from settlement.opening.parties import read_known_ids
from settlement.opening.window import require_no_issue

Status = Participant.Status
LAYOUT = Layout(
    "a list of participants' statuses",
    [
        Column("participant", "participant id", "pool participant id", "participant code"),
        Column("status", "participant status", "registration status"),
        Column("registered_date", "registration date", "date registered", optional=True),
        Column("suspended_date", "suspension date", "date suspended", optional=True),
        Column("last_date", "last day", "termination date", "terminated date", "date terminated", optional=True),
        Column("estimate_mwh", optional=True, numeric=True),
        Column("participant_name", "pool participant name", optional=True),  # these two are for whoever fills it in
        Column("active_assets", optional=True),
    ],
)
INSTEAD = "A review of standing suspends, reinstates or terminates, and a participant can give notice or apply again."


class Terms(NamedTuple):
    """What a row says of a participant, in the fields of `OpeningStatus`."""

    status: str
    registered_date: date | None = None
    suspended_date: date | None = None
    last_date: date | None = None
    estimate_mwh: Decimal | None = None

    @classmethod
    def of(cls, stored: OpeningStatus) -> "Terms":
        return cls(*(getattr(stored, name) for name in cls._fields))

    def __str__(self) -> str:
        labels = ("registered", "suspended", "last day", "estimate in MWh")
        given = (f"{label} {value}" for label, value in zip(labels, self[1:], strict=True) if value is not None)
        return ", ".join([self.status, *given])


def load_statuses(loading: Loading) -> Outcome:
    """Store participants' statuses. A suspension becomes a case for staff to lift; a termination ends holdings."""
    table, today = read_table(loading.source, loading.options, LAYOUT), local_date(loading.now)
    participants = {each.code: each for each in standings.participants()}
    rows, outcome = _read(table, participants, today), Outcome("participant")
    changed: dict[Participant, tuple[int, Terms]] = {}
    overtaken = []
    for index, (code, terms) in rows.items():
        participant = participants[code]
        stored = standings.stored_for(participant)
        before = Terms.of(stored) if stored else None
        if before != terms and standings.has_moved_on(participant):
            if terms.status != participant.status:
                table.fault(index, "status", f"a case here has settled that {code} is {participant.status}. {INSTEAD}")
            overtaken.append(code)
            outcome.unchanged += 1
        elif outcome.tally(code, before, terms):
            changed[participant] = index, terms
    table.refuse_if_any()
    if changed:
        require_no_issue(INSTEAD)
        _store(loading, table, changed, outcome)
    if overtaken:
        outcome.warnings.append(f"A case here has settled these statuses, so their dates stay: {some_of(overtaken)}.")
    counts = Counter(terms.status for _, terms in rows.values())
    outcome.totals = [("Participants", f"{len(rows):,}"), *((str(each.label), f"{counts[each]:,}") for each in Status)]
    return outcome


def _read(table: Table, known: Container[str], today: date) -> dict[int, tuple[str, Terms]]:
    codes = read_known_ids(table, known)
    rows = table.records(
        lambda _, code, *values: (code, Terms(*values)),
        codes,
        table.choices("status", Status.values),
        *(table.dates(name) for name in ("registered_date", "suspended_date", "last_date")),
        table.decimals("estimate_mwh", 4, least=0, most=10**8),
    )
    table.unique("participant", "this participant", codes)
    for index, (_, terms) in rows.items():
        for name in ("registered_date", "suspended_date", "last_date"):
            if (day := getattr(terms, name)) and day > today:
                table.fault(index, name, "it has not come yet. Give the status as it is today")
            elif day and day < (terms.registered_date or day):
                table.fault(index, name, f"it is before the registration date, {terms.registered_date}")
        if terms.last_date and terms.status != Status.TERMINATED:
            table.fault(index, "last_date", "only a terminated participant has a last day")
        if terms.suspended_date and terms.status == Status.ACTIVE:
            table.fault(index, "suspended_date", "an active participant is not suspended")
    return rows


def _store(loading: Loading, table: Table, changed: dict[Participant, tuple[int, Terms]], outcome: Outcome) -> None:
    actor, now, today = loading.actor, loading.now, local_date(loading.now)
    outcome.warnings += standings.restore_holdings(actor, now, changed)
    usual = _usual_last_day(today)
    last_days = {
        each: terms.last_date or max(usual, terms.registered_date or usual)
        for each, (_, terms) in changed.items()
        if terms.status == Status.TERMINATED
    }
    _check_leavers(table, changed, last_days, usual, outcome)
    table.refuse_if_any()
    given = {each: OpeningStatus(participant_id=each.pk, **terms._asdict()) for each, (_, terms) in changed.items()}
    outcome.warnings += standings.set_standings(actor, now, given, last_days, f"from {loading.source.name}")
    recent = Period.of(today).shifted(-2).first_date
    if new := [
        each.code
        for each in changed
        if (each.registered_date or recent) > recent and each.estimate_mwh is None and each not in last_days
    ]:
        outcome.warnings.append(
            f"These newcomers have no estimate_mwh, so their credit goes by what readings they have: {some_of(new)}."
        )


def _check_leavers(
    table: Table,
    changed: dict[Participant, tuple[int, Terms]],
    last_days: dict[Participant, date],
    usual: date,
    outcome: Outcome,
) -> None:
    """Note a fault where a last day is needed and not given, and warn of readings that a last day leaves out."""
    read_later = _read_after({each.pk: day for each, day in last_days.items()})
    active = Holding.objects.filter(held_between(usual + ONE_DAY, date.max), status=Holding.Status.ACTIVE)
    trading = read_later | set(active.values_list("participant", flat=True))
    transfers = list(RegistrationUpdate.objects.filter(change="transfer", state="approved"))
    undated, unsettled = [], []
    for participant, day in last_days.items():
        index, terms = changed[participant]
        for case in transfers:
            is_party = participant.organisation_id in (case.organisation_id, case.counterparty_id)
            if is_party and (case.effective_date or day) > day:
                table.fault(index, "last_date", f"{case} transfers an asset after {day}. Cancel that first")
        if not terms.last_date:
            undated.append(participant.code)
            if participant.pk in trading:
                cause = f"{participant} has an active asset or readings after {usual}, so give its last day"
                table.fault(index, "last_date", cause)
        elif participant.pk in read_later:
            unsettled.append(participant.code)
    if undated:
        outcome.warnings.append(
            f"With no last day given, {usual} is taken for {count_of(len(undated), 'terminated participant')}: "
            f"{some_of(undated)}."
        )
    if unsettled:
        outcome.warnings.append(
            f"These have readings after their last day, which are kept but not settled: {some_of(unsettled)}."
        )


def _usual_last_day(today: date) -> date:
    """Return the last day of a participant that left nobody knows when: a past day, before any that is billed here."""
    first = first_period()
    return min(today, first.first_date if first else today) - ONE_DAY


def _read_after(last_days: dict[int, date]) -> set[int]:
    """Return the IDs of those of some participants that have a reading other than zero after a day of their own."""
    if not last_days:
        return set()
    holders = dict(Holding.objects.filter(participant__in=last_days).values_list("pk", "participant"))
    series = ReadingSeries.objects.filter(holding__in=holders, period__gte=Period.of(min(last_days.values())))
    found: set[int] = set()
    for period in set(series.values_list("period", flat=True).distinct()):
        values = readings(list(holders), period.hours)
        for holder, used in zip(holders.values(), (values != MISSING) & (values != 0), strict=True):
            if np.any(used[max(first_hour(last_days[holder] + ONE_DAY) - period.hours.start, 0) :]):
                found.add(holder)
    return found


def template_rows(now: datetime) -> Iterator[list[object]]:
    """Yield a row for each participant, with what was loaded for it, or else a status that its assets suggest.

    One whose assets are all retired, and that has no readings to be billed here, is taken to be terminated.
    """
    today = local_date(now)
    usual = _usual_last_day(today)
    lasting = Holding.objects.filter(held_between(usual + ONE_DAY, date.max)).exclude(status=Holding.Status.RETIRED)
    active = Count("pk", Q(held_between(today, today), status=Holding.Status.ACTIVE))
    assets = dict(lasting.values("participant").annotate(active=active).values_list("participant", "active"))
    participants = [each for each in standings.participants() if not standings.has_moved_on(each)]
    read_later = _read_after({each.pk: usual for each in participants if each.pk not in assets})
    for each in sorted(participants, key=lambda each: (bool(assets.get(each.pk)), each.code)):
        suggested = Status.ACTIVE if each.pk in assets or each.pk in read_later else Status.TERMINATED
        terms = Terms.of(stored) if (stored := standings.stored_for(each)) else Terms(suggested.value)
        yield [each.code, *terms, each.organisation.name, assets.get(each.pk, 0)]


@transaction.atomic
def take_out_status(*, actor: Actor, now: datetime, row: OpeningStatus) -> OpeningStatus:
    """Undo a status that a file gave, so that the participant is active and holds its assets as before."""
    actor.require(*REGISTRARS)
    lock("loads")
    require_no_issue(INSTEAD)
    participant = standings.participants().get(pk=row.participant_id)
    if standings.stored_for(participant) is None or standings.has_moved_on(participant):
        raise Conflict(f"The status of {participant} has changed since it was loaded. {INSTEAD}")
    standings.restore_holdings(actor, now, [participant])
    standings.set_standings(actor, now, {participant: None}, {}, "as its opening status was taken out")
    return row
