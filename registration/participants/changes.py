"""Changes to the register. They are parts of a case's operation, which authorises them and holds the transaction."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from itertools import chain, count

from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation
from iso_core.audit.models import AuditEntry
from iso_core.audit.operations import change, record
from iso_core.cases.models import Case
from iso_core.cases.operations import post_message
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, local_date
from iso_core.jobs.operations import SCHEDULER
from registration.participants.hooks import holding_ended, participant_suspended, participant_terminated
from registration.participants.models import Asset, Holding, Participant, Tenure
from registration.participants.opening import save_holdings
from registration.participants.registrations import predates_registration
from registration.participants.rules import Days, described, joined


def _free_code(model: type[Participant | Asset], given: str, candidates: Iterable[str]) -> str:
    lock("loads")  # a load also gives out IDs
    if not given:
        return next(code for code in candidates if not model.objects.filter(code=code).exists())
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9+!-]{0,19}", given.upper()):
        raise Refusal(f"'{given}' cannot be an ID. Use up to 20 letters, digits, + and -.", code="bad_id")
    if model.objects.filter(code=given.upper()).exists():
        raise Conflict(f"The ID {given.upper()} is taken.")
    return given.upper()


def new_participant_code(name: str, given: str = "") -> str:
    stem = re.sub("[^A-Z0-9]", "", name.upper()).ljust(4, "X")
    return _free_code(Participant, given, chain([stem[:4]], (f"{stem[:3]}{n}" for n in count(1))))


def add_asset(
    actor: Actor,
    now: datetime,
    participant: Participant,
    first_day: date,
    *,
    name: str,
    direction: str,
    kind: str,
    code: str = "",
) -> Holding:
    """Register an asset. One that the participant retired, and names by its ID or its name, is taken up again."""
    lock("loads")
    named = Q(asset__code=code.upper()) if code else Q(asset__name__iexact=name)
    alike = participant.holdings.filter(named, asset__direction=direction, asset__kind__in=["", kind])
    for former in alike.select_related("asset").order_by("asset__code"):
        if _can_be_taken_back(former, first_day):
            return start_holding(actor, now, participant, former.asset, first_day)
    code = _free_code(Asset, code, (f"{participant.code[:3]}{n}" for n in count(1)))
    asset = Asset.objects.create(code=code, name=name, direction=direction, kind=kind)
    return start_holding(actor, now, participant, asset, first_day)


def _can_be_taken_back(holding: Holding, first_day: date) -> bool:
    """Return whether a holding is over by a day, and nobody who came after its holder has the asset from then on."""
    end = holding.spans[-1].end if holding.spans else None
    if end is None or end > first_day:
        return False
    lasting = Q(end_date=None) | Q(end_date__gte=first_day)
    return not Tenure.objects.filter(lasting, holding__asset=holding.asset, start_date__gt=end).exists()


def start_holding(actor: Actor, now: datetime, participant: Participant, asset: Asset, first_day: date) -> Holding:
    if participant.status == Participant.Status.TERMINATED or participant.last_date:
        raise Refusal(f"{participant} is leaving the pool, so it cannot take on an asset.", code="not_a_participant")
    holding, _ = Holding.objects.get_or_create(participant=participant, asset=asset)
    holding.status = Holding.Status.ACTIVE
    extended = [span.end for span in holding.spans if span.end and span.touches(Days(first_day - ONE_DAY, first_day))]
    changes = {"last_day": [str(extended[-1]), ""]} if extended else {}
    save_holdings([(holding, joined([*holding.spans, Days(first_day, None)]))])
    summary = f"{holding} is held from {first_day}"
    record(actor, now, "holding.started", summary, holding, participant.organisation, changes)
    return holding


def end_holding(actor: Actor, now: datetime, holding: Holding, last_day: date) -> None:
    """End a holding, so that the asset is held up to and including `last_day`."""
    lock("loads")
    begun = [span for span in holding.spans if span.start is None or span.start <= last_day]
    kept = [Days(span.start, min(span.end or last_day, last_day)) for span in begun]
    if kept != holding.spans:
        was = next((span.end for span in holding.spans if span.includes(last_day + ONE_DAY)), last_day)
        was = None if was == holding.participant.last_date else was  # that end goes if the notice to leave does
        holding.provisional_ends = [end for end in holding.provisional_ends if end < last_day]
        save_holdings([(holding, kept)])
        record(
            actor,
            now,
            "holding.ended",
            f"{holding} is held until {last_day}",
            holding,
            holding.participant.organisation,
            {"last_day": [str(was or ""), str(last_day)]},
        )
        holding_ended(actor, now, holding, last_day)


def cancel_start(actor: Actor, now: datetime, holding: Holding, first_day: date) -> None:
    """Undo `start_holding`. A share that was held before that day runs as long as it did before."""
    lock("loads")
    kept = [span for span in holding.spans if span.start != first_day]
    started = _history(holding).filter(action="holding.started", summary__endswith=str(first_day)).last()
    if kept != holding.spans:
        _correct(actor, now, holding, kept)
        holding_ended(actor, now, holding, first_day - ONE_DAY)
    elif started and started.changes:
        end_holding(actor, now, holding, date.fromisoformat(started.changes["last_day"][0]))


def cancel_end(
    actor: Actor, now: datetime, holding: Holding, last_day: date, at_most: date | None = None
) -> Days | None:
    """Undo `end_holding`, so that the holding runs as long as it did before, or to `at_most`.

    Days after the participant's own last day are not put back, but returned.
    """
    lock("loads")
    ending = _history(holding).filter(changes__last_day__1=str(last_day)).last()
    was = ending.changes["last_day"][0] if ending else ""
    end = min(filter(None, [date.fromisoformat(was) if was else None, at_most]), default=None)
    leaves = holding.participant.leaves_after(local_date(now))
    held_until = min(filter(None, [end, leaves]), default=None)
    # A tenure that was given up from its own first day is gone altogether, and only the audit trail knows of it.
    is_newest = ending is not None and ending == _history(holding).last()
    if (held_until or date.max) > last_day and (is_newest or any(span.end == last_day for span in holding.spans)):
        _correct(actor, now, holding, joined([*holding.spans, Days(last_day + ONE_DAY, held_until)]))
    if leaves and (end or date.max) > max(leaves, last_day):
        return Days(max(leaves, last_day) + ONE_DAY, end)
    return None


def _history(holding: Holding) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(subject_type=holding._meta.label_lower, subject_id=str(holding.pk)).order_by("pk")


def _correct(actor: Actor, now: datetime, holding: Holding, spans: list[Days]) -> None:
    changes = {"held": [described(holding.spans), described(spans)]}
    save_holdings([(holding, spans)])
    summary = f"{holding} is now held: {described(spans)}"
    record(actor, now, "holding.changed", summary, holding, holding.participant.organisation, changes)


def wind_up(actor: Actor, now: datetime, participant: Participant, last_day: date) -> None:
    """Retire every asset after `last_day`."""
    change(participant, last_date=min(last_day, participant.last_date or last_day))
    for holding in participant.holdings.select_related("asset"):
        end_holding(actor, now, holding, last_day)


def lift_suspension(actor: Actor, now: datetime, case: Case) -> bool:
    """Lift a case's suspension, and return whether it had one. It has none once that registration is terminated."""
    suspended = Participant.objects.filter(organisation=case.organisation_id, suspended_under__contains=[case.number])
    if participant := suspended.select_for_update(no_key=True).first():
        set_standing(actor, now, participant, Participant.Status.ACTIVE, case.number)
    return participant is not None


def set_standing(
    actor: Actor,
    now: datetime,
    participant: Participant,
    status: Participant.Status,
    under: str,
    *,
    has_new_grounds: bool = False,
) -> None:
    """Suspend, reinstate or terminate under a case's number. It stays suspended until every such case has let go.

    A terminated participant stays liable, and keeps its statements (201.1(10)). It neither has nor is an agent.
    A case from before the present registration leaves it alone, unless it `has_new_grounds`, such as a debt unpaid now.
    """
    today = local_date(now)
    participant.refresh_from_db(from_queryset=Participant.objects.select_for_update(no_key=True))
    if participant.status == Participant.Status.TERMINATED:
        raise Conflict(f"{participant} is already terminated, and must apply again to return.", rule="201.1(11)")
    case = (
        None if has_new_grounds or under in participant.suspended_under else Case.objects.filter(number=under).first()
    )
    if case and predates_registration(case):
        note = f"{case} was opened before the present registration of {participant}, which it does not change."
        post_message(actor=SCHEDULER, now=now, case=case, note=note)
        return
    holds = [each for each in participant.suspended_under if each != under and status != Participant.Status.TERMINATED]
    holds += [under] if status == Participant.Status.SUSPENDED else []
    status = Participant.Status.SUSPENDED if holds else status
    changes = change(participant, status=status, suspended_under=holds)
    record(
        actor, now, "participant.changed", f"{participant} is {status}", participant, participant.organisation, changes
    )
    if status == Participant.Status.SUSPENDED and "status" in changes:
        participant_suspended(actor, now, participant)
    if status == Participant.Status.TERMINATED:
        wind_up(actor, now, participant, today)
        lasting = Q(end_date=None) | Q(end_date__gte=today)
        is_party = Q(principal=participant.organisation) | Q(agent=participant.organisation)
        Delegation.objects.filter(lasting, is_party).update(end_date=today - ONE_DAY)
        participant_terminated(actor, now, participant)
