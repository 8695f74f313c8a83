"""Charges that have not been billed: a customer's what-if, next year's rates, and the credit requirement."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.money import ZERO
from iso_core.rates.models import Rate
from iso_core.remembering import remembered
from settlement.statements.models import Issue, Kind, Statement, StatementLine
from settlement.tariff.inputs import rates_on
from settlement.tariff.previews import current_part, input_rows, service_rows
from settlement.tariff.queries import services
from settlement.tariff.register import Register
from settlement.tariff.rules.charges import Demand, Row, billing_capacity, demand_rows
from settlement.tariff.rules.terms import DEMAND_RATES, Inputs, ServiceTerms
from settlement.tariff.statements import unissued_periods

HOURS_A_MONTH = 730


def estimate(
    rates: dict[str, str],
    *,
    contract_mw: Decimal,
    peak_mw: Decimal,
    coincident_mw: Decimal,
    energy_mwh: Decimal,
    substation_fraction: Decimal,
    pool_price: Decimal,
    earlier_peak_mw: Decimal | None = None,
    psc: bool = False,
) -> list[Row]:
    """A month on Rate DTS, with the estimate of 4(2) for operating reserve."""
    inputs = Inputs(0, 0, [], rates, [], None, [], [], 0)
    terms = ServiceTerms(0, "", "", "DTS", [], str(contract_mw), str(substation_fraction), psc)
    capacity, _ = billing_capacity(peak_mw, earlier_peak_mw or ZERO, contract_mw, has_dos=False)
    reserve = Fraction(energy_mwh * pool_price * inputs.rate("dts_reserve_estimate_percent") / 100)
    use = Demand(energy_mwh, coincident_mw, capacity, peak_mw, ZERO, reserve)
    return [row for row in demand_rows(inputs, terms, use) if row.amount]


@dataclass(frozen=True)
class Effect:
    customer: str
    before: Decimal
    after: Decimal
    customer_id: str = ""

    @property
    def change(self) -> Decimal:
        return self.after - self.before

    @property
    def percent(self) -> Decimal | None:
        return self.change * 100 / abs(self.before) if self.before else None


def rate_effects(period: Period, day: date, only: Organisation | None = None) -> list[Effect]:
    """A month's charges for each customer, at its own rates and at those in force on another day."""

    def compare() -> dict[int, list[Decimal]]:
        part = current_part(period, customer=only.pk if only else None)
        found: defaultdict[int, list[Decimal]] = defaultdict(lambda: [ZERO, ZERO])
        for side, rates in enumerate((None, rates_on(day))):
            for bill in part.bills(rates):
                found[bill.terms.customer][side] += bill.total
        return found

    totals = compare() if only else remembered(("tariff effects", period, day), input_rows(period, period), compare)
    customers = Organisation.objects.filter(pk__in=totals).select_related("participant").order_by("name")
    return [Effect(each.name, totals[each.pk][0], totals[each.pk][1], each.known_as) for each in customers]


def unbilled_charges(organisation: Organisation, today: date) -> dict[Period, tuple[dict[str, Decimal], list[str]]]:
    """Return a customer's charges by code, and what is missing from them, for each month that is still to be billed.

    A missing reading or price counts as zero. This month has its monthly charges in full, as they are not prorated.
    """
    if not services(Actor.system("Tariff")).filter(organisation=organisation).exists():
        return {}
    found = {}
    for period in (*unissued_periods(today), Period.of(today)):
        try:
            found[period] = _charges_so_far(organisation, period)
        except Refusal as refusal:
            found[period] = {}, [f"tariff charges. {refusal.message.rstrip('.')}"]
    return found


def _charges_so_far(organisation: Organisation, period: Period) -> tuple[dict[str, Decimal], list[str]]:
    part = current_part(period, customer=organisation.pk)
    amounts, gaps, prices = defaultdict[str, Decimal](Decimal), [], part.inputs.prices
    for bill in part._replace(inputs=replace(part.inputs, prices=[cents or 0 for cents in prices])).bills():
        for row in bill.rows:
            amounts[row.code] += row.amount
        if bill.is_estimated:
            gaps.append(f"some 15-minute readings at {bill.terms.point}")
        if any(cents is None and energy for cents, energy in zip(prices, bill.metered.energy, strict=True)):
            gaps.append(f"some pool prices for the tariff charges at {bill.terms.point}")
    return amounts, gaps


def two_months_of_charges(day: date, pool_price: Decimal) -> dict[int, Decimal]:
    """103.3(3)(1)(b), by organisation: each point's last two initial bills, or twice its one bill or its estimate."""
    sources = [*service_rows(), Issue.objects.filter(kind=Kind.TARIFF), Rate.objects.all()]
    return remembered(("tariff obligations", day, pool_price), sources, lambda: _two_months(day, pool_price))


def _two_months(day: date, pool_price: Decimal) -> dict[int, Decimal]:
    month = Period.of(day)
    lines = StatementLine.objects.filter(
        statement__in=list(
            Statement.objects.filter(issue__kind=Kind.TARIFF, issue__period__gte=month.shifted(-4)).values_list(
                "id", flat=True
            )
        ),
        basis="initial",
        period__lt=month,
        period__gte=month.shifted(-4),
    )
    billed = defaultdict(list)
    for customer, point, _, amount in (
        lines.values_list("statement__organisation", "asset_code", "period").order_by("period").annotate(Sum("amount"))
    ):
        billed[customer, point].append(amount)
    by_point: dict[tuple[int, str], Decimal] = {}
    rates: dict[str, str] = {}
    register = Register()
    absorbed = register.absorbed(month)
    for (point, *_), versions in register.timelines.items():
        if point in absorbed and not any(billed[each.organisation_id, point] for each, _ in versions):
            continue
        if service := next((each for each, days in versions if day <= (days.end or day)), None):
            key, mw = (service.organisation_id, service.point), service.contract_mw
            if last := billed[key][-2:]:
                by_point[key] = last[0] + last[-1]
            elif service.rate in DEMAND_RATES:
                rates = rates or rates_on(day)
                mean = mw * Decimal(rates["tariff_load_factor_percent"]) / 100
                rows = estimate(
                    rates,
                    contract_mw=mw,
                    peak_mw=mw,
                    coincident_mw=mean,
                    energy_mwh=mean * HOURS_A_MONTH,
                    substation_fraction=service.substation_fraction,
                    pool_price=pool_price,
                    psc=service.psc,
                )
                by_point[key] = 2 * sum((row.amount for row in rows), ZERO)
    totals: defaultdict[int, Decimal] = defaultdict(Decimal)
    for (customer, _), amount in by_point.items():
        totals[customer] += amount
    return {customer: max(total, ZERO) for customer, total in totals.items()}
