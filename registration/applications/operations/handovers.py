"""Transferring and retiring an asset (201.1(7)): what stands in the way, and the way back once it is approved."""

from datetime import date, datetime
from typing import cast

from django.db import transaction
from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.cases.operations import Documents, begin_move, make_move
from iso_core.db import lock, try_lock
from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, local_date
from registration.applications.models import RegistrationUpdate, Termination
from registration.applications.operations.winding_up import add_to_notice
from registration.participants import changes
from registration.participants.hooks import asset_transferred
from registration.participants.models import Holding, Participant
from registration.participants.rules import Days, described, span_on

Change = RegistrationUpdate.Change
_REGISTER = Actor.system("Register")


def _standing() -> QuerySet[RegistrationUpdate]:
    """Return the approved changes to assets, in the order of their approval."""
    return RegistrationUpdate.objects.filter(state="approved").exclude(holding=None).order_by("closed_at", "pk")


def _giving_up(holding: Holding) -> QuerySet[RegistrationUpdate]:
    return _standing().filter(holding=holding).exclude(change=Change.ADD)


def check_giving_up(holding: Holding, day: date, *, is_transfer: bool) -> None:
    """Refuse unless the holding can be given up from the start of a day, without undoing anything that is approved."""
    holding = Holding.objects.select_related("participant", "asset").get(pk=holding.pk)
    spans, last_day = holding.spans, holding.participant.last_date
    later = _giving_up(holding).filter(effective_date__gte=day)
    # A leaver's assets are retired after its last day, unless it finds somebody to take them.
    is_wound_up = is_transfer and last_day and spans and spans[-1].end == last_day and not later.exists()
    if not any(span.includes(day) for span in spans) and not (is_wound_up and day - ONE_DAY == last_day):
        raise Refusal(f"{holding} is not held on {day}, so there is nothing to give up.", code="not_held")
    if other := (later if is_transfer else later.filter(change=Change.TRANSFER)).first():
        message = f"{holding} is already to be given up from {other.effective_date}. The ISO must first cancel {other}."
        raise Refusal(message, code="already_given_up")
    comes_back = any(span.start and span.start > day for span in spans)
    if comes_back or (is_transfer and spans[-1].end and not is_wound_up):
        raise Refusal(f"{holding} is already to be given up on a later day.", code="already_given_up")


def check_transferee(holding: Holding, transferee: Participant, day: date) -> None:
    """Refuse a transferee that is suspended, has given notice, or is giving up a share of the same asset."""
    if transferee.status == Participant.Status.SUSPENDED:
        raise Refusal(f"{transferee} is suspended, so it cannot take on an asset.", code="suspended", rule="201.1(8)")
    if notice := Termination.objects.filter(organisation=transferee.organisation, state="submitted").first():
        message = f"{transferee} has given notice to leave the pool in {notice}, so it cannot take on an asset."
        raise Refusal(message, code="not_a_participant")
    its_own = _standing().filter(holding__participant=transferee, holding__asset=holding.asset)
    if other := its_own.exclude(change=Change.ADD).filter(effective_date__gte=day).first():
        message = f"{transferee} gives up {holding.asset} from {other.effective_date}. Cancel {other} instead."
        raise Refusal(message, code="already_given_up")


def hand_over(actor: Actor, now: datetime, case: RegistrationUpdate, holding: Holding, day: date) -> None:
    """Retire or transfer a holding from a day, and keep on the case what it takes to undo that."""
    tenure = span_on(holding.spans, day) or Days(None, None)
    if tenure.end == holding.participant.last_date:
        tenure = Days(tenure.start, None)  # that end goes if the notice to leave does
    share = holding.asset.holdings.filter(participant__organisation=case.counterparty_id).first()
    own = share.spans if share else []
    change(case, held_before={"owner": tenure.stored(), "transferee": [span.stored() for span in own]})
    changes.end_holding(actor, now, holding, day - ONE_DAY)
    if case.counterparty:
        has_share = bool(
            share and share.status != Holding.Status.RETIRED and any(map(Days(day - ONE_DAY, None).touches, own))
        )
        taken = changes.start_holding(actor, now, case.counterparty.participant, holding.asset, day)
        asset_transferred(actor, now, holding, taken, day, has_share)


@transaction.atomic
def cancel_update(
    *, actor: Actor, now: datetime, case: RegistrationUpdate, note: str, documents: Documents = ()
) -> None:
    """Undo an approved transfer or retirement. One that has taken effect moves money, so it needs an approver."""
    lock("loads")
    begin_move(actor, case, "cancel")
    holding, day = _terms(case)
    if later := _built_on(case):
        message = f"{holding.asset} has changed again since {case}. First cancel or reverse {later[-1]}."
        raise Refusal(message, code="changed_since")
    if (registered := holding.participant.registered_date) and registered > day:
        message = f"{holding.participant} has registered anew since {day}, so it must ask for the asset again."
        raise Refusal(message, code="changed_since", rule="201.1(11)")
    if case.change == Change.RETIRE and (successor := _listed_successor(holding, day)):
        message = f"{successor} has been registered since {case}. Correct both holdings' dates in an asset list."
        raise Refusal(message, code="changed_since")
    leaves = holding.participant.leaves_after(local_date(now)) or date.max
    is_held_anyway = any(span.includes(day) and span.end is None for span in holding.spans)
    if not (_ends_as_approved(case) or leaves < day or is_held_anyway):
        message = f"{holding} is now held: {described(holding.spans)}, unlike in {case}. Correct it in an asset list."
        raise Refusal(message, code="changed_since")
    if day <= local_date(now):
        because = f"{case} took effect on {day}, so cancelling it changes who is settled for {holding.asset} since."
        actor.require_second_person(Role.ISO_APPROVER, because=because, rule="201.1(7)")
    _undo(actor, now, case, "cancel", note, documents)


def _listed_successor(holding: Holding, day: date) -> Holding | None:
    """Return another participant's holding of the asset that begins on or after a day, and not by a transfer."""
    transferees = _standing().filter(holding__asset=holding.asset, change=Change.TRANSFER).values("counterparty")
    later = holding.asset.holdings.filter(tenures__start_date__gte=day).exclude(pk=holding.pk)
    return later.exclude(participant__organisation__in=transferees).first()


def lapse_transfers_to_leaver(actor: Actor, now: datetime, holding: Holding, last_day: date) -> None:
    """Undo any transfer of a holding's asset that was to reach its holder only after it has left the pool."""
    if holding.participant.last_date == last_day:
        _lapse(now, _coming_to(holding.participant, last_day).filter(holding__asset=holding.asset))


def lapse_transfers_to_suspended(actor: Actor, now: datetime, participant: Participant) -> None:
    """Undo the transfers to a participant that have not yet taken effect, unless a load is under way.

    A suspension can come back with a bounce, under the ledger's lock, for which that load may be waiting.
    """
    transfers = _coming_to(participant, local_date(now))
    if transfers.exists() and try_lock("loads"):
        _lapse(now, transfers)


def lapse_waiting_transfers(*, now: datetime) -> None:
    """Undo any transfer that is still to reach a suspended participant."""
    suspended = Q(counterparty__participant__status=Participant.Status.SUSPENDED)
    transfers = _standing().filter(suspended, effective_date__gt=local_date(now))
    if transfers.exists():
        with transaction.atomic():
            lock("loads")
            _lapse(now, transfers)


def _coming_to(participant: Participant, after: date) -> QuerySet[RegistrationUpdate]:
    return _standing().filter(counterparty=participant.organisation, effective_date__gt=after)


def _lapse(now: datetime, transfers: QuerySet[RegistrationUpdate]) -> None:
    while case := transfers.last():
        _lapse_with_sequels(now, case, f"{case.counterparty} can no longer take the asset on {case.effective_date}.")


def _lapse_with_sequels(now: datetime, case: RegistrationUpdate, why: str) -> None:
    lock("loads")
    while later := _built_on(case):
        _lapse_with_sequels(now, later[-1], f"It depends on {case}, which has lapsed.")
    _undo(_REGISTER, now, case, "lapse", why)


def _terms(case: RegistrationUpdate) -> tuple[Holding, date]:
    """Return the holding, read afresh, and the first day. Every approved change to an asset has both."""
    holding = Holding.objects.select_related("participant", "asset").get(pk=cast(int, case.holding_id))
    return holding, cast(date, case.effective_date)


def _tenure_before(case: RegistrationUpdate) -> Days:
    """Return the tenure that an approved change cut short. If the case kept no record, it is taken to be open."""
    return Days.from_stored(case.held_before["owner"]) if case.held_before else Days(None, None)


def _ends_as_approved(case: RegistrationUpdate) -> bool:
    """Return whether a holding still ends where a change ended it. One given up from its first day is gone."""
    holding, day = _terms(case)
    is_gone = _tenure_before(case).start == day or not holding.spans
    return is_gone or any(span.end == day - ONE_DAY for span in holding.spans)


def _built_on(case: RegistrationUpdate) -> list[RegistrationUpdate]:
    """Return the approved changes that must be undone before this one, the last of them first to go."""
    holding, day = _terms(case)
    if case.change == Change.ADD:
        return []
    others = _standing().filter(holding__asset=holding.asset).exclude(pk=case.pk)
    if case.counterparty:
        passed_on = Q(organisation=case.counterparty, effective_date__gte=day, pk__gt=case.pk)
        return list(others.filter(passed_on).exclude(change=Change.ADD))
    retired_sooner = [
        each
        for each in others.filter(holding=holding, change=Change.RETIRE, effective_date__lt=day)
        if not any(span.includes(day - ONE_DAY) for span in holding.spans)
        and any(span.end == _terms(each)[1] - ONE_DAY for span in holding.spans[-1:])
    ]
    return [*retired_sooner, *others.filter(holding=holding, change=Change.ADD, effective_date__gte=day)]


def _undo(
    actor: Actor, now: datetime, case: RegistrationUpdate, move: str, note: str, documents: Documents = ()
) -> None:
    holding, day = _terms(case)
    if case.counterparty:
        taken = Holding.objects.get(participant__organisation=case.counterparty, asset=holding.asset)
        own = [span for span in taken.spans if span.start != day]
        if case.held_before:
            own = [Days.from_stored(each) for each in case.held_before["transferee"]]
        changes.cancel_start(actor, now, taken, day, own)
    _give_back(actor, now, case)
    result = (
        f"{holding} is now held: {described(holding.spans)}. "
        "Instructions that were de-registered stay so, and must be registered again."
    )
    if day <= local_date(now):
        result += f" Readings from {day} must be loaded under {holding.participant}, if they were not."
    make_move(actor, now, case, move, note=f"{note}\n{result}", documents=documents)


def _give_back(actor: Actor, now: datetime, case: RegistrationUpdate) -> None:
    """Give the old holder the days that a change took. Those after its last day in the pool go on its notice."""
    holding, day = _terms(case)
    days = Days(day, _tenure_before(case).end)
    if later := _giving_up(holding).filter(effective_date__gt=day).order_by("effective_date").first():
        days = days.within(Days(None, _terms(later)[1] - ONE_DAY))
    leaves = holding.participant.leaves_after(local_date(now))
    if days.touches(in_pool := Days(None, leaves)) and _ends_as_approved(case):
        changes.cancel_end(actor, now, holding, day, days.within(in_pool).end)
    if leaves and days.touches(after := Days(leaves + ONE_DAY, None)):
        add_to_notice(holding, days.within(after))
