"""Working out a period's statements of account (tariff 10.2), without storing anything."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from iso_core.accounts.models import Organisation
from iso_core.business_days.queries import business_calendar
from iso_core.intervals import Period
from iso_core.money import ZERO
from iso_core.rates.catalogue import GST
from iso_core.rates.queries import rate_on
from settlement.statements.advances import Advances
from settlement.statements.drafting import Draft, assemble, digest, due_on, first_definitions, pending_lines
from settlement.statements.models import Issue, Kind, StatementLine
from settlement.statements.rules import bases
from settlement.statements.taxing import BilledMonths
from settlement.tariff.inputs import bills_from, current_inputs
from settlement.tariff.models import Recalculation, customer_code
from settlement.tariff.register import Register
from settlement.tariff.rules.terms import Inputs


class Charge(NamedTuple):
    working: str
    amount: Decimal
    is_estimated: bool
    awaits_market: bool = False  # it is an estimate for want of the whole market's costs or readings


# By customer, point, code and row, as a statement's lines name them.
Charges = dict[tuple[int, str, str, str], Charge]
_NO_CHARGE = Charge("no longer charged", ZERO, False)


@dataclass(frozen=True)
class Drafted:
    inputs: dict[Period, Inputs]
    drafts: list[Draft]

    @property
    def digest(self) -> str:
        return digest(self.drafts)


def charges_of(period: Period, inputs: Inputs) -> Charges:
    return {
        (bill.terms.customer, bill.terms.point, row.code, f"{bill.terms.rate}: {row.name}"): Charge(
            row.working,
            row.amount,
            bill.is_estimated or row.name in bill.estimated_rows,
            row.name in bill.estimated_rows,
        )
        for bill in bills_from(period, inputs)
        for row in bill.rows
    }


def draft_tariff(period: Period, today: date) -> Drafted:
    issued = set(Issue.objects.filter(kind=Kind.TARIFF).values_list("period", flat=True))
    asked = defaultdict(set)
    for each in Recalculation.objects.filter(is_done=False):
        asked[each.period].add(each.organisation_id)
    past_final = [month for month in sorted(asked) if month < period.shifted(-4)]
    months = [
        (basis, month)
        for basis, month in (*bases(period), *(("post_final", month) for month in past_final))
        if month == period or (month in issued and not (basis == "interim" and month.shifted(4) in issued))
    ]
    register, inputs = Register(), {}
    lines: defaultdict[int, list[StatementLine]] = defaultdict(list)
    for basis, month in months:
        inputs[month] = current_inputs(month, register=register)
        for customer, found in _differences(basis, month, inputs[month], asked[month]).items():
            if basis != "post_final" or customer in asked[month]:
                lines[customer] += found
    pending_ids = {}
    for customer, (found, ids) in pending_lines(period, is_tariff=True).items():
        lines[customer] += found
        pending_ids[customer] = ids
    advances, billed_months = Advances(Kind.TARIFF), BilledMonths(Kind.TARIFF)
    for customer in advances.owners:
        if taken_back := advances.lines_for(period, customer, lines.get(customer, [])):
            lines[customer] += taken_back
    percent, due_date = rate_on(GST, period.last_date), due_on(business_calendar(), period, today)
    customers = sorted(Organisation.objects.filter(pk__in=lines).select_related("participant"), key=customer_code)
    for organisation in customers:
        billed_months.tax_later_bases(organisation, lines[organisation.pk])
    drafts = [
        assemble(period, each, customer_code(each), lines[each.pk], percent, due_date, pending_ids.get(each.pk, []))
        for each in customers
    ]
    return Drafted(inputs, drafts)


def _differences(basis: str, month: Period, inputs: Inputs, asked: set[int]) -> dict[int, list[StatementLine]]:
    """Return, by customer, a line for each row of a month that differs from what has been billed.

    An interim or final difference under the threshold waits, unless the month was once estimated or its
    recalculation has been `asked` for that customer.
    """
    earlier = StatementLine.objects.filter(period=month, statement__issue__kind=Kind.TARIFF).exclude(row="")
    totals = earlier.values_list("statement__organisation", "asset_code", "code", "row").annotate(Sum("amount"))
    billed = {row[:4]: row[4] for row in totals.order_by("asset_code", "code", "row")}
    charges, lines = charges_of(month, inputs), defaultdict(list)
    estimates = earlier.filter(is_estimated=True).values_list("statement__organisation", "asset_code", "code", "row")
    # Nothing corrects a row that still waits for the market's data.
    was_estimated = {key[0] for key in estimates if not charges.get(key, _NO_CHARGE).awaits_market}
    for key in [*charges, *(key for key in billed if key not in charges)]:
        customer, point, code, row = key
        charge, before = charges.get(key, _NO_CHARGE), billed.get(key, ZERO)
        if charge.amount != before:
            lines[customer].append(
                StatementLine(
                    period=month,
                    basis=basis,
                    code=code,
                    asset_code=point,
                    row=row,
                    description=f"{row}. {charge.working}"[:300],
                    amount=charge.amount - before,
                    billed_amount=before,
                    is_estimated=charge.is_estimated,
                )
            )
    as_billed = first_definitions(earlier) if billed else {}
    for line in (line for found in lines.values() for line in found if line.code in as_billed):
        line.define_as(as_billed[line.code])
    least = inputs.rate("tariff_threshold") if basis in ("interim", "final") else ZERO
    return {
        customer: found
        for customer, found in lines.items()
        if customer in was_estimated or customer in asked or abs(sum((line.amount for line in found), ZERO)) >= least
    }
