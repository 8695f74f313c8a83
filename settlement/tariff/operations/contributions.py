"""The generating unit owner's contribution, and its refund over nine years (tariff section 7, and 505.2)."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.errors import Refusal
from iso_core.intervals import Period, hours_between, local_date
from iso_core.money import ZERO, format_money, format_number, mwh, round_cents
from settlement.ledger.models import Account, OpenItem
from settlement.ledger.operations import bill
from settlement.tariff.inputs import rates_on
from settlement.tariff.models import Contribution, Service
from settlement.tariff.register import Register
from settlement.tariff.rules.obligations import REFUND_PERCENTS, annual_amount
from settlement.tariff.workflows import CONTRIBUTION, TARIFF_STAFF


def _bill(now: datetime, case: Contribution, reference: str, what: str, amount: Decimal, due_date: date) -> None:
    item = OpenItem(
        organisation=case.organisation,
        reference=reference,
        description=f"{what} for {case.service.point}",
        period=Period.of(local_date(now)),
        due_date=due_date,
        url=case.get_absolute_url(),
    )
    bill(now, item, {Account.CONTRIBUTIONS: amount})


@transaction.atomic
def invoice_contribution(
    *, actor: Actor, now: datetime, service: Service, mw: Decimal, region: str, contract_date: date, due_date: date
) -> Contribution:
    actor.require(*TARIFF_STAFF)
    if service.rate != "STS" or mw <= 1 or due_date < local_date(now):
        message = "A contribution is for a Rate STS facility of more than 1 MW, and is not due in the past."
        raise Refusal(message, code="bad_terms", rule="Tariff 7.1")
    case = Contribution(
        organisation=service.organisation,
        title=f"Owner's contribution for {service.point}",
        service=service,
        mw=mw,
        region=region,
        amount=round_cents(mw * Decimal(rates_on(local_date(now))[f"contribution_{region}"])),
        first_year=contract_date.year + 1,
    )
    open_case(actor, now, CONTRIBUTION, case)
    _bill(now, case, case.number, "Owner's contribution", case.amount, due_date)
    return case


def _energy(point: str, year: int) -> tuple[Decimal, bool]:
    """A year's supply, and whether its readings are complete."""
    hours = hours_between(date(year, 1, 1), date(year, 12, 31))
    months = [metered for _, metered in Register().own_metering(point, "STS", hours)]
    return mwh(sum(int(each.energy.sum()) for each in months)), bool(months) and not any(each.gaps for each in months)


@transaction.atomic
def assess_year(
    *,
    actor: Actor,
    now: datetime,
    case: Contribution,
    year: int,
    was_late: bool = False,
    load_grew: bool = False,
    note: str = "",
    documents: Documents = (),
) -> None:
    """Assessing a year again revises it (7.6)."""
    begin_move(actor, case, "assess")
    number = year - case.first_year
    if not 0 <= number < len(REFUND_PERCENTS) or year > case.next_year or year >= local_date(now).year:
        raise Refusal(
            "Assess the refund period's years in order, each once it has ended.", code="bad_year", rule="Tariff 7.5(2)"
        )
    energy, is_whole = _energy(case.service.point, year)
    if not (energy or is_whole or was_late or load_grew):
        raise Refusal(f"Load the readings of {case.service.point} for {year} first.", code="incomplete_data")
    factor = 100 if (energy or load_grew) and not was_late else 0
    annual = annual_amount(case.amount, number)
    paid = case.refunds.get(str(year), ("0", "0"))[1]
    working = (
        f"{year}: {format_number(energy, 4)} MWh metered. {format_money(annual)} × a performance factor of {factor}%."
    )
    refunds = case.refunds | {str(year): [str(annual if factor else ZERO), paid]}
    make_move(actor, now, case, "assess", note=f"{working}\n{note}".strip(), documents=documents, refunds=refunds)


@transaction.atomic
def refund(*, actor: Actor, now: datetime, case: Contribution, note: str = "", documents: Documents = ()) -> None:
    """Put what is assessed and unpaid on the payment list; or, after a revision downward, bill it back."""
    begin_move(actor, case, "refund")
    if OpenItem.objects.filter(reference=case.number, outstanding__gt=0).exists():
        raise Refusal("The contribution itself has not been paid.", code="unpaid")
    owed = sum((Decimal(assessed) - Decimal(paid) for assessed, paid in case.refunds.values()), ZERO)
    refunds = {year: [assessed, assessed] for year, (assessed, _) in case.refunds.items()}
    state = "refunded" if len(refunds) == len(REFUND_PERCENTS) else "held"
    make_move(actor, now, case, "refund", to=state, note=note, documents=documents, refunds=refunds)
    due_date = max(date(case.next_year, 2, 28), local_date(now))
    _bill(now, case, f"{case}/{case.events.filter(move='refund').count()}", "Refund of contribution", -owed, due_date)
