from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.operations import Documents, begin_move, make_move, open_case, set_case_deadline
from iso_core.cases.workflows import Side
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, date_and_he, describe_hours, hour_of, local_date, overlap, start_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO
from iso_core.web.formats import power
from markets.directives.models import Directive
from markets.directives.operations import announce, issue_directive
from markets.facilities.queries import facility_of, standing_faults
from markets.outages import rules
from markets.outages.models import Outage
from markets.outages.queries import outages_in
from markets.outages.rules import AUTOMATIC, LOAD, MOTHBALL, PLANNED
from markets.outages.workflows import LIVE, OUTAGE, OWN
from registration.participants.models import Holding


def _day(hour: int) -> date:
    return date_and_he(hour)[0]


def _most_lost_beside(outage: Outage, others: list[Outage]) -> Decimal:
    """The most MW that other outages take in any one of its hours. That total rises only as one of them begins."""
    beside = [each for each in others if overlap(each.hours, outage.hours)]
    starts = [max(each.first_hour, outage.first_hour) for each in beside]
    return max((sum((each.mw for each in beside if hour in each.hours), ZERO) for hour in starts), default=ZERO)


def _is_too_soon_after_mothball(*pair: Outage) -> bool:
    """306.7(5)(4): another mothball outage waits three months, and a planned one until the next day."""
    first, later = sorted(pair, key=lambda each: each.first_hour)
    if first.outage_type != MOTHBALL or later.outage_type not in (PLANNED, MOTHBALL):
        return False
    back = _day(first.stop_hour)
    return _day(later.first_hour) < (rules.months_after(back, 3) if later.outage_type == MOTHBALL else back + ONE_DAY)


def _check(now: datetime, outage: Outage, effective_hour: int, is_attested: bool) -> None:
    """Refuse it, or set its designation. `effective_hour` is the first that the notification changes."""
    asset, kind, first_day = outage.holding, outage.outage_type, _day(outage.first_hour)
    is_source, maximum = asset.asset.direction == "source", facility_of(asset).maximum_mw
    least = rules.LEAST_SOURCE_MW if is_source else rules.LEAST_LOAD_MW
    near = outages_in(range(outage.first_hour - 24 * 95, outage.stop_hour + 24 * 95))
    others = list(near.filter(holding=asset).exclude(pk=outage.pk or 0))
    already, is_forced = _most_lost_beside(outage, others), kind in rules.FORCED
    faults = {
        "A source asset in Alberta has outages of its own types, and a load has only planned ones.": (
            is_source == (kind == LOAD) or asset.asset.kind in ("import", "export")
        ),
        f"Report from {least} MW up to the maximum capability of {power(maximum)} MW.": (
            not least <= outage.mw <= maximum
        ),
        "Only a forced outage can be reported for hours that are over.": not is_forced
        and effective_hour < hour_of(now),
        "An automatic forced outage has already begun.": kind == AUTOMATIC and outage.first_hour > hour_of(now),
        "With less than three months' notice, say why (306.5(3)(4)).": (
            kind == PLANNED and rules.is_short_notice(local_date(now), _day(effective_hour)) and not outage.late_reason
        ),
        "Name the people who can resolve outages with the ISO (306.5(2)(2)).": (
            kind in (PLANNED, MOTHBALL) and not outage.contacts
        ),
        "A corporate officer must attest to it (306.7(4)).": kind == MOTHBALL and not is_attested,
        "Give the time needed to return, which is at most six months (306.7(3)(1)).": (
            kind == MOTHBALL and (outage.return_days is None or outage.return_days > rules.LONGEST_RETURN_DAYS)
        ),
        "Nothing planned can follow a mothball outage so soon (306.7(5)(4)).": any(
            _is_too_soon_after_mothball(outage, each) for each in others
        ),
        f"{power(already)} MW are already reported for those hours. Revise that outage.": (
            already and already + outage.mw > maximum
        ),
    }
    if details := [*standing_faults(asset, first_day), *(fault for fault, applies in faults.items() if applies)]:
        raise Refusal("The notification is not valid.", code="invalid_outage", details=details)
    outage.designation = f"{'Outage' if outage.mw == maximum else 'Derate'}-{'Forced' if is_forced else 'Planned'}"


def _needs_agreement(now: datetime, outage: Outage, effective_hour: int) -> bool:
    days = (_day(hour) for hour in (effective_hour, outage.first_hour, outage.stop_hour - 1))
    return outage.outage_type == MOTHBALL and rules.needs_agreement(local_date(now), *days)


def _require_second_attestation(now: datetime, outage: Outage) -> None:
    """306.7(4)(2)(b): on the last business day three months before it starts."""
    day = business_calendar().after(rules.months_after(_day(outage.first_hour), -rules.NOTICE_MONTHS) + ONE_DAY, -1)
    if outage.outage_type == MOTHBALL and day > local_date(now):
        title, due_at = "Attest to the mothball outage again", close_of_business(day)
        set_case_deadline(now, outage, "attest", title=title, rule="306.7(4)", side=Side.OWNER, due_at=due_at)


@transaction.atomic
def report_outage(
    *, actor: Actor, now: datetime, asset: Holding, hours: range, documents: Documents = (), **terms: Any
) -> Outage:
    actor.require(*OWN, organisation=asset.participant.organisation)
    lock(f"outages {asset.pk}")
    outage = Outage(
        organisation=asset.participant.organisation,
        holding=asset,
        first_hour=hours.start,
        stop_hour=hours.stop,
        **terms,
    )
    outage.title = f"{outage.get_outage_type_display()}: {asset.asset}"
    known = Outage.objects.filter(organisation=outage.organisation).exclude(contacts="").order_by("id").last()
    outage.contacts = outage.contacts or (known.contacts if known else "")
    _check(now, outage, hours.start, bool(outage.attested_by))
    state = "requested" if _needs_agreement(now, outage, hours.start) else "scheduled"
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
) -> None:
    begin_move(actor, case, "revise")
    was, is_larger = case.hours, mw > case.mw or hours.start < case.first_hour or hours.stop > case.stop_hour
    is_only_end = (hours.start, mw) == (was.start, case.mw)
    effective = min(was.stop, hours.stop) if is_only_end else min(was.start, hours.start)
    effective = max(effective, hour_of(now)) if hours.start == was.start and hours.stop > hour_of(now) else effective
    values: dict[str, Any] = {
        "first_hour": hours.start,
        "stop_hour": hours.stop,
        "mw": mw,
        "late_reason": late_reason,
        "attested_by": attested_by or case.attested_by,
    }
    for name, value in values.items():
        setattr(case, name, value)
    _check(now, case, effective, bool(attested_by) or not is_larger)
    values["designation"], note = case.designation, f"{power(mw)} MW, {describe_hours(hours)}. {late_reason}".strip()
    if _needs_agreement(now, case, effective):
        make_move(actor, now, case, "revise", to="revising", note=note, proposal=values | {"mw": str(mw)})
    else:
        make_move(actor, now, case, "revise", note=note, **values)
        _require_second_attestation(now, case)


@transaction.atomic
def answer(*, actor: Actor, now: datetime, case: Outage, move: str, note: str = "", documents: Documents = ()) -> None:
    """`move` is agree or refuse."""
    begin_move(actor, case, move)
    values = (case.proposal or {}) if move == "agree" else {}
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


def _cut_short(outage: Outage, hour: int) -> dict[str, Any]:
    if hour <= outage.first_hour or outage.state == "requested":
        return {"is_void": True}
    return {"stop_hour": min(outage.stop_hour, hour)}


@transaction.atomic
def cancel(*, actor: Actor, now: datetime, case: Outage, note: str = "", documents: Documents = ()) -> None:
    begin_move(actor, case, "cancel")
    if (
        case.outage_type == MOTHBALL
        and case.state != "requested"
        and rules.is_short_notice(local_date(now), _day(case.first_hour))
    ):
        message = (
            "Cancelling a mothball outage takes three months' notice. Revise its end, or ask for consent that way."
        )
        raise Refusal(message, code="short_notice", rule="306.7(5)(1)")
    make_move(actor, now, case, "cancel", note=note, documents=documents, **_cut_short(case, hour_of(now) + 1))


@transaction.atomic
def warn(*, actor: Actor, now: datetime, case: Outage, note: str, documents: Documents = ()) -> None:
    """306.5(7)(3). The note is posted for everyone, and does not name the outage."""
    make_move(actor, now, case, "warn", note=note, documents=documents)
    announce(actor, now, "Supply adequacy concern: please review outage plans", note)


@transaction.atomic
def direct_cancellation(
    *, actor: Actor, now: datetime, case: Outage, is_urgent: bool = False, note: str, documents: Documents = ()
) -> None:
    """306.5(6)-(9). An approver stands for the chief executive."""
    begin_move(actor, case, "direct")
    if not is_urgent and not case.events.filter(move="warn", at__lte=now - timedelta(days=rules.WARNING_DAYS)).exists():
        raise Refusal(
            "Post the concern for a week first, unless time does not allow.", code="too_early", rule="306.5(7)(5)"
        )
    start_at = max(now + timedelta(days=case.return_days or 0), start_of(case.first_hour))
    if case.outage_type != MOTHBALL and not is_urgent and start_at > now + timedelta(days=rules.MOST_DAYS_AHEAD):
        raise Refusal("A directive comes at most 90 days ahead.", code="too_early", rule="306.5(7)(8)")
    if start_at >= start_of(case.stop_hour):
        raise Refusal("The outage ends before the asset could return.", code="too_late", rule="306.7(7)(5)")
    issue_directive(
        actor=actor,
        now=now,
        kind=Directive.Kind.CANCEL_OUTAGE,
        asset=case.holding,
        mw=case.mw,
        text=note,
        start_at=start_at,
        end_at=start_of(case.stop_hour),
    )
    make_move(actor, now, case, "direct", note=note, documents=documents, **_cut_short(case, hour_of(start_at)))


def end_outages(*, now: datetime) -> None:
    for outage in Outage.objects.filter(state__in=LIVE, stop_hour__lte=hour_of(now) - 24):  # a day is left to extend it
        make_move(SCHEDULER, now, outage, "end")
