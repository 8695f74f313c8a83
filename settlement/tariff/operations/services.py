"""Setting up services and totalizing, and changing contract capacity."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, record
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, Period, hours_between, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, mwh, round_cents
from iso_core.rates.catalogue import GST
from iso_core.rates.queries import rate_on
from settlement.ledger.models import Account, OpenItem, Revenue, subaccount
from settlement.ledger.operations import bill
from settlement.tariff.inputs import rates_on
from settlement.tariff.layouts import service_fault
from settlement.tariff.models import Arrangement, CapacityChange, Service
from settlement.tariff.queries import key_of, timelines, version_on
from settlement.tariff.register import Register
from settlement.tariff.rules import obligations
from settlement.tariff.rules.charges import RATCHET
from settlement.tariff.rules.metering import during
from settlement.tariff.rules.terms import QUARTERS
from settlement.tariff.workflows import CAPACITY_CHANGE, CUSTOMER_SETTLERS, TARIFF_STAFF


def _store(service: Service) -> Service:
    lock("loads")
    same = Service.objects.filter(point=service.point, start_date=service.start_date)
    Service.objects.filter(pk__in=[each.pk for each in same if key_of(each) == key_of(service)]).update(
        is_replaced=True
    )
    service.pk, service.is_replaced = None, False
    service.save(force_insert=True)
    return service


@transaction.atomic
def set_service(*, actor: Actor, now: datetime, organisation: Organisation, **terms: Any) -> Service:
    actor.require(*TARIFF_STAFF)
    given = {name: value for name, value in terms.items() if value is not None}
    if fault := service_fault(given):
        raise Refusal(f"Check {fault[0].replace('_', ' ')}: {fault[1]}.", code="bad_terms")
    service = _store(Service(organisation=organisation, **{"contract_mw": ZERO, **given}))
    record(actor, now, "service.set", f"Set the terms of {service} from {service.start_date}", service, organisation)
    return service


@transaction.atomic
def set_arrangement(
    *,
    actor: Actor,
    now: datetime,
    service: Service,
    delivery_points: list[str],
    supply_points: list[str],
    first_period: Period,
    last_period: Period | None = None,
    loss_table: dict[str, str] | None = None,
    payments: dict[str, str] | None = None,
    adjusts_meters: bool = False,
    least_loss_mw: Decimal | None = None,
) -> Arrangement:
    actor.require(*TARIFF_STAFF)
    meters = dict.fromkeys(delivery_points, 1) | dict.fromkeys(supply_points, -1)
    if (
        not meters
        or len(meters) < len(delivery_points) + len(supply_points)
        or (last_period or first_period) < first_period
    ):
        raise Refusal("Name each meter once, and put the last month after the first.", code="bad_terms")
    if Service.objects.filter(point__in=meters, is_replaced=False).exclude(organisation=service.organisation).exists():
        raise Refusal("Only one customer's points can be totalized.", code="bad_terms", rule="Tariff 10.3")
    register = Register()
    rates = {key[:2] for key in register.timelines}
    if lacking := sorted({rate for point, rate in rates if point in meters and (service.point, rate) not in rates}):
        message = f"Those meters have service under Rate {lacking[0]}, so give {service.point} that service first."
        raise Refusal(message, code="bad_terms", rule="Tariff 10.3")
    starts = {first_period, *(each.first_period for each in register.arrangements if each.first_period > first_period)}
    others = [each for start in starts if start <= (last_period or start) for each in register.arranged(start).values()]
    if any(meters.keys() & each.meters.keys() for each in others if each.point != service.point):
        raise Conflict("One of those meters is already totalized into another point.")
    levels = sorted((loss_table or {}).items(), key=lambda level: Decimal(level[0]))
    if len({Decimal(top) for top, _ in levels}) < len(levels) or any(Decimal(percent) > 100 for _, percent in levels):
        raise Refusal("The loss table needs different levels, each with a percentage up to 100.", code="bad_terms")
    arrangement = Arrangement.objects.create(
        organisation=service.organisation,
        point=service.point,
        first_period=first_period,
        last_period=last_period,
        meters=meters,
        loss_table=levels,
        adjusts_meters=adjusts_meters,
        least_loss_mw=least_loss_mw or ZERO,
        payments=payments or {},
    )
    summary = f"Totalized {arrangement.formula} as {arrangement} from {first_period}"
    record(actor, now, "service.totalized", summary, arrangement, service.organisation)
    return arrangement


@transaction.atomic
def request_change(
    *,
    actor: Actor,
    now: datetime,
    service: Service,
    mw: Decimal,
    effective_date: date | None = None,
    note: str = "",
    documents: Documents = (),
) -> CapacityChange:
    """A reduction takes five years' notice; an earlier date asks to pay in lieu of the rest."""
    actor.require(*CUSTOMER_SETTLERS, organisation=service.organisation)
    today = local_date(now)
    current = version_on(service, today) or service
    if current.organisation_id != service.organisation_id:
        raise Conflict(f"{service} is no longer yours.")
    lock(f"capacity {service.point}")
    waiting = CapacityChange.objects.filter(
        service__point=service.point, service__rate=service.rate, organisation=service.organisation
    )
    if earlier := waiting.filter(closed_at=None).first():
        raise Conflict(f"{earlier.number} is already changing that capacity, and has to end first.")
    if mw == current.contract_mw:
        raise Refusal(f"{service} already has that contract capacity.", code="no_change")
    notice_ends = obligations.years_after(today, obligations.NOTICE_YEARS) if mw < current.contract_mw else None
    effective_date = effective_date or notice_ends or Period.of(today).shifted(1).first_date
    if effective_date <= today + timedelta(days=obligations.PAYMENT_AHEAD_DAYS if notice_ends else 0):
        message = "A change is for a future day, and a reduction is at least 30 days ahead."
        raise Refusal(message, code="too_soon", rule="Tariff 5.3(5)")
    case = CapacityChange(
        organisation=service.organisation,
        title=f"Contract capacity of {service} to {mw.normalize():f} MW",
        service=current,
        before_mw=current.contract_mw,
        mw=mw,
        effective_date=effective_date,
        notice_ends=notice_ends,
    )
    return open_case(actor, now, CAPACITY_CHANGE, case, note=note, documents=documents)


def is_early(case: CapacityChange) -> bool:
    return bool(case.notice_ends and case.effective_date < case.notice_ends)


def least_monthly_difference(case: CapacityChange) -> Decimal:
    """What the reduction saves in charges that follow contract capacity alone."""
    rates, reduction = rates_on(case.effective_date), case.before_mw - case.mw
    if case.service.rate == "STS":
        return round_cents(case.service.regulated_mw * Decimal(rates["sts_regulated_unit"]) * (not case.mw))
    return round_cents(reduction * RATCHET * Decimal(rates["dts_regional_capacity"]))


@transaction.atomic
def approve_change(
    *,
    actor: Actor,
    now: datetime,
    case: CapacityChange,
    monthly_difference: Decimal | None = None,
    discount_percent: Decimal | None = None,
    note: str = "",
    documents: Documents = (),
) -> None:
    begin_move(actor, case, "approve")
    payment = None
    if case.notice_ends and is_early(case):
        if monthly_difference is None or discount_percent is None:
            raise Refusal("Give the monthly difference and the discount rate.", code="incomplete", rule="Tariff 5.3(3)")
        payment = obligations.payment_in_lieu(
            monthly_difference, case.effective_date, case.notice_ends, discount_percent
        )
    make_move(actor, now, case, "approve", note=note, documents=documents, payment_in_lieu=payment)
    if payment:
        today, organisation = local_date(now), case.organisation
        due_date = max(case.effective_date - timedelta(days=obligations.PAYMENT_AHEAD_DAYS), today)
        tax = ZERO if organisation.gst_exempt else round_cents(payment * rate_on(GST, today) / 100)
        item = OpenItem(
            organisation=organisation,
            reference=case.number,
            description=f"Payment in lieu of notice for {case.service}",
            period=Period.of(today),
            due_date=due_date,
            url=case.get_absolute_url(),
        )
        bill(now, item, {subaccount(Account.REVENUE, Revenue.OTHER): payment, Account.GST: tax})


def apply_changes(*, now: datetime) -> None:
    """Those that are due, once any payment in lieu of notice is in."""
    unpaid = OpenItem.objects.filter(outstanding__gt=0).values("reference")
    due = CapacityChange.objects.filter(state="approved", effective_date__lte=local_date(now)).exclude(
        number__in=unpaid
    )
    for case in due.order_by("effective_date", "id"):
        _apply(now, case)


@transaction.atomic
def _apply(now: datetime, case: CapacityChange) -> None:
    begin_move(SCHEDULER, case, "apply")
    result, eve = case.mw, case.effective_date - ONE_DAY
    if case.notice_ends:
        notice, highest = hours_between(local_date(case.opened_at), eve), 0
        for period, metered in Register().own_metering(case.service.point, case.service.rate, notice):
            counted = np.repeat(during([(notice.start, notice.stop)], period.hours), QUARTERS)
            highest = max(highest, int((metered.demand * counted).max()))
        result = obligations.capacity_after_notice(case.before_mw, case.mw, mwh(highest))
    for service, days in timelines(case.service.point)[key_of(case.service)]:
        if service.organisation_id != case.organisation_id or (days.end or eve) < eve:
            continue
        if service.start_date > eve and not result:  # such as next year's loss factor, loaded ahead
            change(service, is_replaced=True)
        elif not result:
            service.end_date = eve
            _store(service)
        elif days.end != eve:
            service.start_date, service.contract_mw = max(service.start_date, case.effective_date), result
            _store(service)
    make_move(SCHEDULER, now, case, "apply", result_mw=result)
