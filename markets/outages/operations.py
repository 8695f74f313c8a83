from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.operations import Documents, begin_move, make_move, open_case, post_message, set_case_deadline
from iso_core.cases.workflows import Side
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, date_and_he, describe_hours, hour_of, local_date, minute_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.web.formats import power
from markets.directives.models import Directive
from markets.directives.queries import in_force
from markets.facilities.queries import facility_of, standing_faults
from markets.outages import rules
from markets.outages.models import Outage
from markets.outages.queries import outages_in
from markets.outages.rules import MOTHBALL
from markets.outages.workflows import LIVE, OUTAGE, TRADERS
from registration.participants.models import Holding
from registration.participants.queries import spans_of
from registration.participants.rules import described, held_hours


def _repeat_faults(outage: Outage) -> list[str]:
    """Return a fault for each outage, in force or awaiting consent, that this one repeats exactly."""
    names = ("holding", "outage_type", "first_hour", "start_minute", "stop_hour", "end_minute", "mw", "nature")
    terms = {name: getattr(outage, name) for name in names}
    same = Outage.objects.filter(state__in=(*LIVE, "requested"), **terms).exclude(pk=outage.pk or 0)
    return [f"{each} already reports exactly this. Revise that outage." for each in same]


def _directive_faults(outage: Outage) -> list[str]:
    """Return a fault for each directive that has cancelled an outage of the asset for any of this one's time.

    A forced outage can always be reported, and so can any once the participant has said that it cannot comply.
    """
    if outage.outage_type in rules.FORCED:
        return []
    during = in_force(Directive, outage.starts, outage.ends - timedelta(minutes=1))
    return [
        f"{each} has cancelled an outage for that time (306.5(6)). Choose another, or say why you cannot comply."
        for each in during.filter(kind=Directive.Kind.CANCEL_OUTAGE, holding=outage.holding, inability="")
    ]


def _check(now: datetime, outage: Outage, effective_hour: int, is_attested: bool, is_growing: bool = True) -> None:
    """Refuse an outage, or set its designation. `effective_hour` is the first that the notification changes."""
    held, notified = outage.holding, outage.notification
    maximum = facility_of(held).maximum_mw
    asset = rules.Asset(held.asset.direction == "source", held.asset.kind in ("import", "export"), maximum)
    near = outages_in(range(outage.first_hour - 24 * 95, outage.stop_hour + 24 * 95))
    others = list(near.filter(holding=held).exclude(pk=outage.pk or 0))
    lost = [spell for each in others for spell in each.spells]
    details = [
        *standing_faults(held, date_and_he(outage.first_hour)[0]),
        *rules.notification_faults(now, notified, asset, effective_hour=effective_hour, is_attested=is_attested),
        *_repeat_faults(outage),
        *(_directive_faults(outage) if is_growing else ()),
        *rules.clash_faults(notified, maximum, [each.notification for each in others], lost),
    ]
    if details:
        raise Refusal("The notification is not valid.", code="invalid_outage", details=details)
    outage.designation = rules.designation(notified, maximum)


def _earlier_mw(now: datetime, outage: Outage, mw: Decimal) -> list[list[object]]:
    """Return an outage's `earlier_mw` once it is revised to `mw`. Only a forced one is corrected from its start."""
    if outage.outage_type in rules.FORCED or mw == outage.mw or outage.first_hour >= hour_of(now):
        return list(outage.earlier_mw)
    return [*outage.earlier_mw, [hour_of(now), str(outage.mw)]]


def _require_second_attestation(now: datetime, outage: Outage) -> None:
    """Set a mothball outage's deadline to attest again, on the last business day three months ahead (306.7(4)(2))."""
    day = business_calendar().after(rules.last_day_to_attest(outage.first_hour) + ONE_DAY, -1)
    if outage.outage_type == MOTHBALL and day > local_date(now):
        title, due_at = "Attest to the mothball outage again", close_of_business(day)
        set_case_deadline(now, outage, "attest", title=title, rule="306.7(4)", side=Side.OWNER, due_at=due_at)


@transaction.atomic
def report_outage(
    *, actor: Actor, now: datetime, asset: Holding, hours: range, documents: Documents = (), **terms: Any
) -> Outage:
    """Open an outage's case. It is scheduled at once, unless it is a mothball outage that needs consent."""
    actor.require(*TRADERS, organisation=asset.participant.organisation)
    lock(f"outages {asset.pk}")
    outage = Outage(
        organisation=asset.participant.organisation,
        holding=asset,
        first_hour=hours.start,
        stop_hour=hours.stop,
        **terms,
    )
    outage.return_days = outage.return_days if outage.outage_type == MOTHBALL else None
    outage.title = f"{outage.get_outage_type_display()}: {asset.asset}"
    known = Outage.objects.filter(organisation=outage.organisation).exclude(contacts="").order_by("id").last()
    outage.contacts = outage.contacts or (known.contacts if known else "")
    outage.has_concern = outage.replaced().filter(has_concern=True).exists()
    _check(now, outage, hours.start, bool(outage.attested_by))
    state = "requested" if rules.needs_consent(now, outage.notification, hours.start) else "scheduled"
    open_case(actor, now, OUTAGE, outage, state=state, documents=documents)
    _require_second_attestation(now, outage)
    return outage


@transaction.atomic
def revise(
    *,
    actor: Actor,
    now: datetime,
    case: Outage,
    hours: range,
    mw: Decimal,
    late_reason: str = "",
    attested_by: str = "",
    start_minute: int | None = None,
    end_minute: int | None = None,
) -> None:
    """Change an outage's time or MW, or ask for consent to. Only a forced one changes in hours that are over.

    A minute that is left out stays as it is, unless its hour changes.
    """
    begin_move(actor, case, "revise")
    was, revised = rules.Loss(case.hours, case.mw), rules.Loss(hours, mw)
    effective, earlier_mw = rules.first_revised_hour(now, was, revised), _earlier_mw(now, case, mw)
    before = rules.Loss(case.minutes, case.mw)
    if hours.start == case.first_hour:
        effective = effective if start_minute in (None, case.start_minute) else min(effective, hours.start)
        start_minute = case.start_minute if start_minute is None else start_minute
    if hours.stop == case.stop_hour:
        effective = effective if end_minute in (None, case.end_minute) else min(effective, hours.stop - 1)
        end_minute = case.end_minute if end_minute is None else end_minute
    values: dict[str, Any] = {
        "first_hour": hours.start,
        "start_minute": start_minute or 0,
        "stop_hour": hours.stop,
        "end_minute": 60 if end_minute is None else end_minute,
        "mw": mw,
        "late_reason": late_reason,
        "attested_by": attested_by or case.attested_by,
    }
    for name, value in values.items():
        setattr(case, name, value)
    is_growing = rules.is_enlarged(before, rules.Loss(case.minutes, mw))
    _check(now, case, effective, bool(attested_by) or not is_growing, is_growing)
    values["designation"], note = case.designation, f"{power(mw)} MW, {describe_hours(hours)}. {late_reason}".strip()
    if rules.needs_consent(now, case.notification, effective):
        make_move(actor, now, case, "revise", to="revising", note=note, proposal=values | {"mw": str(mw)})
    else:
        make_move(actor, now, case, "revise", note=note, earlier_mw=earlier_mw, **values)
        _require_second_attestation(now, case)


def _agreed(now: datetime, outage: Outage) -> dict[str, Any]:
    """Return the values that consent sets, or refuse if it comes after an hour that it would change."""
    asked = outage.proposal
    was, hours = (outage.hours, range(asked["first_hour"], asked["stop_hour"])) if asked else (range(0), outage.hours)
    if rules.changes_hours_that_are_over(now, was, hours):
        message = "That would change hours that are over. Refuse it, so that the participant can ask for later ones."
        raise Refusal(message, code="too_late", rule="306.7(3)(3)")
    return {**asked, "earlier_mw": _earlier_mw(now, outage, Decimal(asked["mw"]))} if asked else {}


@transaction.atomic
def answer(*, actor: Actor, now: datetime, case: Outage, move: str, note: str = "", documents: Documents = ()) -> None:
    """Give or withhold consent to a mothball outage, or to its revision. `move` is agree or refuse."""
    begin_move(actor, case, move)
    values = _agreed(now, case) if move == "agree" else {}
    to = "refused" if move == "refuse" and case.state == "requested" else "scheduled"
    make_move(actor, now, case, move, to=to, note=note, documents=documents, proposal=None, **values)
    if values:
        _require_second_attestation(now, case)


@transaction.atomic
def attest(
    *, actor: Actor, now: datetime, case: Outage, attested_by: str, note: str = "", documents: Documents = ()
) -> None:
    make_move(
        actor,
        now,
        case,
        "attest",
        note=f"By {attested_by}. {note}".strip(),
        documents=documents,
        attested_by=attested_by,
    )
    close_deadlines(now, open_deadlines(case.number).filter(key="attest", due_at__lt=now + timedelta(days=7)))


@transaction.atomic
def cancel(*, actor: Actor, now: datetime, case: Outage, note: str = "", documents: Documents = ()) -> None:
    """Withdraw an outage or, if it has begun, end it at this minute."""
    begin_move(actor, case, "cancel")
    if case.state != "requested" and rules.is_too_late_to_cancel(now, case.notification):
        message = (
            "Cancelling a mothball outage takes three months' notice. Revise its end, or ask for consent that way."
        )
        raise Refusal(message, code="short_notice", rule="306.7(5)(1)")
    make_move(actor, now, case, "cancel", note=note, documents=documents, **case.cut_short(minute_of(now)))


def end_outages(*, now: datetime) -> None:
    """Close each outage that is over, or whose holder has given the asset up. A day is left to extend it."""
    live, yesterday = list(Outage.objects.filter(state__in=LIVE).order_by("id")), hour_of(now) - 24
    spans = spans_of(each.holding_id for each in live)
    for outage in live:
        held = held_hours(spans[outage.holding_id], range(min(outage.first_hour, yesterday), outage.stop_hour))
        if (stop := held[-1].stop if held else min(outage.first_hour, yesterday)) <= yesterday:
            note = "The asset is no longer held." if stop < outage.stop_hour else ""
            make_move(SCHEDULER, now, outage, "end", note=note, **outage.cut_short(stop * 60))


def note_hours_not_held(actor: Actor, now: datetime, holding: Holding, _: object) -> None:
    """Write on each open outage that runs past the days held, or no longer does, for its holder and the controllers."""
    spans, opening = holding.spans, f"{holding} is now held: "
    for outage in Outage.objects.filter(holding=holding, closed_at=None, stop_hour__gt=hour_of(now)).order_by("id"):
        hours = range(max(outage.first_hour, hour_of(now)), outage.stop_hour)
        last = outage.events.filter(user=None, text__startswith=opening).order_by("id").last()
        is_whole = held_hours(spans, hours) == [hours]
        counts = "in all of its coming hours again."
        if not is_whole:
            counts = "only on those days. Whoever holds the asset on the others must report it again."
        note = f"{opening}{described(spans)}. This outage counts {counts}"
        is_news = last.text != note if last else not is_whole
        if is_news:
            post_message(actor=SCHEDULER, now=now, case=outage, note=note)


# Released names
from markets.outages.cancelling import direct_cancellation as direct_cancellation
from markets.outages.cancelling import warn as warn
