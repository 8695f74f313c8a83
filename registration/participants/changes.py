"""Changes to the register. They are parts of a case's operation, which authorises them and holds the transaction."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from itertools import chain, count

from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation
from iso_core.audit.operations import change, record
from iso_core.cases.models import Case
from iso_core.cases.operations import post_message
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, local_date
from iso_core.jobs.operations import SCHEDULER
from registration.participants.hooks import (
    holding_corrected,
    holding_ended,
    participant_reinstated,
    participant_suspended,
    participant_terminated,
)
from registration.participants.models import Asset, Holding, Participant, Tenure
from registration.participants.opening import save_holdings
from registration.participants.registrations import is_transferred_from, predates_registration
from registration.participants.rules import Days, described, joined, span_on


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
    lasting = Tenure.objects.filter(Q(end_date=None) | Q(end_date__gte=first_day), holding__asset=holding.asset)
    lasting = lasting.exclude(holding__status=Holding.Status.RETIRED)
    if end is None:  # an asset list may give it as retired, with no dates
        return holding.status == Holding.Status.RETIRED and not lasting.exists()
    successors = lasting if is_transferred_from(holding, end + ONE_DAY) else lasting.filter(start_date__gt=end)
    return end <= first_day and not successors.exclude(holding=holding).exists()


def start_holding(actor: Actor, now: datetime, participant: Participant, asset: Asset, first_day: date) -> Holding:
    if participant.status == Participant.Status.TERMINATED or participant.last_date:
        raise Refusal(f"{participant} is leaving the pool, so it cannot take on an asset.", code="not_a_participant")
    holding, _ = Holding.objects.get_or_create(participant=participant, asset=asset)
    holding.status = Holding.Status.ACTIVE
    save_holdings([(holding, joined([*holding.spans, Days(first_day, None)]))])
    summary = f"{holding} is held from {first_day}"
    record(actor, now, "holding.started", summary, holding, participant.organisation)
    return holding


def end_holding(actor: Actor, now: datetime, holding: Holding, last_day: date) -> None:
    """End a holding, so that the asset is held up to and including `last_day`."""
    lock("loads")
    begun = [span for span in holding.spans if span.start is None or span.start <= last_day]
    kept = [Days(span.start, min(span.end or last_day, last_day)) for span in begun]
    if kept != holding.spans:
        changes = {"held": [described(holding.spans), described(kept)]}
        holding.provisional_ends = [end for end in holding.provisional_ends if end < last_day]
        save_holdings([(holding, kept)])
        record(
            actor,
            now,
            "holding.ended",
            f"{holding} is held until {last_day}",
            holding,
            holding.participant.organisation,
            changes,
        )
        holding_ended(actor, now, holding, last_day)


def cancel_start(actor: Actor, now: datetime, holding: Holding, first_day: date, own: list[Days]) -> None:
    """Undo `start_holding`. The holding keeps the days of `own`, which it had anyway."""
    lock("loads")
    before = holding.spans
    if (tenure := span_on(before, first_day)) is None:
        return
    left = [tenure.within(span) for span in (Days(None, first_day - ONE_DAY), *own) if span.touches(tenure)]
    kept = joined([*(span for span in before if span != tenure), *left])
    if kept != before:
        _correct(actor, now, holding, kept)
        own_share = span_on(kept, first_day)
        holding_ended(actor, now, holding, (own_share and own_share.end) or first_day - ONE_DAY)
        holding_corrected(actor, now, holding, before)


def cancel_end(actor: Actor, now: datetime, holding: Holding, first_day: date, last_day: date | None) -> None:
    """Undo `end_holding`, so that the holding is held again from `first_day` to `last_day`."""
    lock("loads")
    before = holding.spans
    _correct(actor, now, holding, joined([*before, Days(first_day, last_day)]))
    holding_corrected(actor, now, holding, before)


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
    if status == Participant.Status.ACTIVE and "status" in changes:
        participant_reinstated(actor, now, participant)
    if status == Participant.Status.TERMINATED:
        wind_up(actor, now, participant, today)
        lasting = Q(end_date=None) | Q(end_date__gte=today)
        is_party = Q(principal=participant.organisation) | Q(agent=participant.organisation)
        Delegation.objects.filter(lasting, is_party).update(end_date=today - ONE_DAY)
        participant_terminated(actor, now, participant)
