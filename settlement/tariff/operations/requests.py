"""Peak metered demand waivers, and Rate DOS."""

from collections.abc import Collection
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import business_calendar
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, date_and_he, local_date, periods_of, start_of
from settlement.statements.adjustments import add_pending
from settlement.tariff.inputs import rates_on
from settlement.tariff.models import DemandWaiver, DosTransaction, Qualification, Service
from settlement.tariff.operations.suspensions import require_not_suspended
from settlement.tariff.queries import version_on
from settlement.tariff.rules.obligations import years_after
from settlement.tariff.rules.terms import DEMAND_RATES
from settlement.tariff.workflows import CUSTOMER_SETTLERS, DEMAND_WAIVER, QUALIFICATION, QUALIFICATION_DAYS, TRANSACTION

WAIVER_BUSINESS_DAYS = 7
SHORTEST_TRANSACTION = 8
CRITERIA = [
    ("commercial", "It meets the commercial eligibility criteria of 9.3"),
    ("additional", "The use would not occur under any other rate"),
    ("capacity", "There is room for it on the transmission system"),
]


def _require_service(actor: Actor, service: Service, rates: Collection[str], day: date) -> None:
    actor.require(*CUSTOMER_SETTLERS, organisation=service.organisation)
    current = version_on(service, day)
    if service.rate not in rates or current is None or current.organisation != service.organisation:
        raise Refusal(f"This needs a service of yours on Rate {' or '.join(rates)} on {day}.", code="wrong_service")


@transaction.atomic
def request_waiver(
    *,
    actor: Actor,
    now: datetime,
    service: Service,
    hours: range,
    cause: str,
    explanation: str,
    documents: Documents = (),
) -> DemandWaiver:
    _require_service(actor, service, DEMAND_RATES, date_and_he(hours[0])[0])
    period, *others = periods_of(hours)
    if others or start_of(hours[0]) > now:
        raise Refusal("A waiver is for hours that have begun, within one month.", code="bad_range")
    last_day = business_calendar().after(period.last_date, WAIVER_BUSINESS_DAYS)
    if local_date(now) > last_day:
        raise Refusal(f"The last day to ask for {period.name} was {last_day}.", code="too_late", rule="Tariff 11.3(2)")
    case = DemandWaiver(
        organisation=service.organisation,
        title=f"Waive the peak at {service.point} in {period.name}",
        service=service,
        first_hour=hours.start,
        stop_hour=hours.stop,
        cause=cause,
        explanation=explanation,
    )
    return open_case(actor, now, DEMAND_WAIVER, case, documents=documents)


@transaction.atomic
def apply_for_dos(
    *,
    actor: Actor,
    now: datetime,
    service: Service,
    dos_type: str,
    mw: Decimal,
    explanation: str,
    documents: Documents = (),
) -> Qualification:
    _require_service(actor, service, ("DTS",), local_date(now))
    case = Qualification(
        organisation=service.organisation,
        title=f"Rate DOS at {service.point}",
        service=service,
        dos_type=dos_type,
        mw=mw,
        explanation=explanation,
    )
    open_case(actor, now, QUALIFICATION, case, documents=documents)
    fee = Decimal(rates_on(local_date(now))["dos_qualification_fee"])
    add_pending(now, case.organisation, "qualification_fee", case.number, f"{case}: {case.title}", fee)
    return case


@transaction.atomic
def qualify(
    *,
    actor: Actor,
    now: datetime,
    case: Qualification,
    mw: Decimal,
    criteria: Collection[str],
    note: str = "",
    documents: Documents = (),
) -> None:
    begin_move(actor, case, "approve")
    unmet = [f"Not confirmed: {text.lower()}." for name, text in CRITERIA if name not in criteria]
    if unmet or mw > case.mw:
        message = "Approval needs every criterion, and is for no more than was asked."
        raise Refusal(message, code="not_eligible", rule="Tariff 9.2(3)", details=unmet)
    today = local_date(now)
    last_date = years_after(today, 1) - ONE_DAY
    make_move(actor, now, case, "approve", note=note, documents=documents, mw=mw, first_date=today, last_date=last_date)


@transaction.atomic
def disqualify(
    *, actor: Actor, now: datetime, case: Qualification, from_date: date, note: str, documents: Documents = ()
) -> None:
    """9.6: from that day, which may be past, its energy is billed under Rate DTS."""
    begin_move(actor, case, "disqualify")
    last_date = min(from_date - ONE_DAY, case.last_date or from_date)
    make_move(actor, now, case, "disqualify", note=note, documents=documents, last_date=last_date)


@transaction.atomic
def request_transaction(
    *, actor: Actor, now: datetime, qualification: Qualification, hours: range, mw: Decimal
) -> DosTransaction:
    service, (first_day, last_day) = qualification.service, (date_and_he(hours[at])[0] for at in (0, -1))
    _require_service(actor, service, ("DTS",), first_day)
    require_not_suspended(service)
    lock(f"dos {service.point}")
    earliest = local_date(qualification.opened_at) + timedelta(days=QUALIFICATION_DAYS)
    is_qualified = qualification.state == "qualified" and last_day <= (qualification.last_date or first_day)
    is_timely = timedelta(hours=1) <= start_of(hours.start) - now <= timedelta(days=10)
    overlapping = DosTransaction.objects.filter(
        service__point=service.point,
        state__in=["submitted", "approved"],
        first_hour__lt=hours.stop,
        stop_hour__gt=hours.start,
    )
    faults = {
        "It is outside the time that you are qualified for (9.2(4)).": not is_qualified,
        f"Requests can be made from {earliest}, 45 days after you applied (9.2(2)).": local_date(now) < earliest,
        f"You are qualified for {qualification.mw.normalize():f} MW (9.4(2)(a)).": mw > qualification.mw,
        "It must last at least 8 hours (9.4(2)(c)).": len(hours) < SHORTEST_TRANSACTION,
        "It must start and end in the same month (9.4(2)(d)).": len(periods_of(hours)) > 1,
        "It must be asked for from 10 days to 1 hour ahead (9.4(3)).": not is_timely,
        "Another transaction at this point covers some of its hours (9.4(2)(b)).": overlapping.exists(),
    }
    if details := [fault for fault, applies in faults.items() if applies]:
        raise Refusal("The request is not valid.", code="bad_terms", rule="Tariff 9.4", details=details)
    case = DosTransaction(
        organisation=service.organisation,
        title=f"{mw.normalize():f} MW of Rate DOS at {service.point}",
        service=service,
        under=qualification,
        first_hour=hours.start,
        stop_hour=hours.stop,
        mw=mw,
    )
    return open_case(actor, now, TRANSACTION, case)


@transaction.atomic
def approve_transaction(
    *, actor: Actor, now: datetime, case: DosTransaction, note: str = "", documents: Documents = ()
) -> None:
    begin_move(actor, case, "approve")
    if now >= start_of(case.first_hour) or case.under.state != "qualified":
        raise Conflict("Its start has passed, or the customer is no longer qualified. Deny it.")
    require_not_suspended(case.service)
    make_move(actor, now, case, "approve", note=note, documents=documents)
