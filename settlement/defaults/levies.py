"""The default charge (103.6(7)): what each participant is charged for a debt, and what it gets back."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal
from functools import partial

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum

from iso_core.audit.operations import change
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.money import MISSING, ZERO, format_money, format_number, mwh, share
from registration.participants.models import Participant
from settlement.claims.sharing import SharedCost, keep_shared
from settlement.defaults.billing import keep_totals, raise_item
from settlement.defaults.models import DefaultedDebt, LevyShare, PaymentDefault
from settlement.defaults.queries import debts_of, money_toward, unpaid
from settlement.ledger.models import Allocation, BroughtForward, OpenItem
from settlement.ledger.queries import total_of
from settlement.runs.inputs import pinned_volumes
from settlement.runs.queries import calculated_runs, pinned_basis
from settlement.statements.models import Issue, Kind, Statement
from settlement.statements.rules import DEFAULT_CHARGE, DEFAULT_REFUND


def leviable_debts(case: PaymentDefault) -> list[DefaultedDebt]:
    """Return a default's unpaid pool statements that have not been shared, the earliest due first.

    A pool participant's debt that was brought forward counts as one.
    """
    finals = Statement.objects.filter(issue__kind=Kind.FINAL)
    return [
        debt
        for debt in debts_of(case)
        if debt.levied is None
        and debt.item.outstanding
        and ((debt.item.period and BroughtForward.of(debt.item)) or finals.filter(number=debt.item.reference).exists())
    ]


def follow_levy(now: datetime, case: PaymentDefault, debt: DefaultedDebt, *, has_new_energy: bool = False) -> None:
    """Charge what was truly unpaid when a debt was shared, and count what has been paid since as recovered."""
    if debt.levied_date is None:
        return
    same_day = Q(payment__date=debt.levied_date, payment__lte=debt.last_payment_before_levy)
    before = Q(payment__date__lt=debt.levied_date) | same_day
    levied = debt.item.amount - total_of(money_toward(debt.item).filter(before))
    recovered, is_changed = levied - unpaid(debt.item), levied != debt.levied
    if is_changed or has_new_energy:
        _charge(now, case, debt, levied)
    _pass_on(now, debt, money_toward(debt.item).exclude(before))
    change(debt, levied=levied, recovered=recovered)


def follow_energy(*, now: datetime) -> None:
    """Share a debt again once its period has been billed on other readings or holdings (103.6(7)(2))."""
    if debts := list(DefaultedDebt.objects.filter(levied__gt=0).select_related("case", "item")):
        newest = {month: str(runs[-1]) for month, runs in _billed_runs().items()}
        costs = [
            SharedCost(f"the default charge for {each}", each.case, version, partial(_share_again, now, each))
            for each in debts
            if (version := newest.get(str(each.item.period)))
        ]
        keep_shared(now, costs)


def follow_refunds(now: datetime) -> None:
    """Refund what is recovered to those who have paid their share, and to nobody else (103.6(7)(6))."""
    unsettled = OpenItem.objects.filter(outstanding__gt=0).values("reference")
    owing = LevyShare.objects.filter(
        pk=OuterRef("pk"), items__code=DEFAULT_CHARGE, items__statement__number__in=unsettled
    )
    waiting = Q(recovered__gt=F("refunded"), charge__statement__isnull=False)
    for each in LevyShare.objects.filter(waiting | Q(Exists(owing), refunded__gt=0)).order_by("id"):
        _refund(now, each, min(each.recovered, _paid(each)))


def _share_again(now: datetime, debt: DefaultedDebt) -> None:
    lock("ledger")
    debt.refresh_from_db()
    follow_levy(now, debt.case, debt, has_new_energy=True)
    keep_totals(debt.case)
    follow_refunds(now)


def _charge(now: datetime, case: PaymentDefault, debt: DefaultedDebt, levied: Decimal) -> None:
    period = debt.item.period
    assert period
    weights = _energy_exchanged(period, case.organisation.participant)
    amounts, energy = share(levied, weights), format_number(sum(weights.values(), ZERO), 4)
    shares = {each.participant.code: each for each in debt.shares.select_related("participant__organisation")}
    participants = Participant.objects.select_related("organisation").in_bulk(amounts, field_name="code")
    for code in sorted({*amounts, *shares}):
        if (amount := amounts.get(code, ZERO)) != (shares[code].amount if code in shares else ZERO):
            each = shares.get(code) or debt.shares.create(default=case, participant=participants[code])
            own = format_number(weights.get(code, ZERO), 4)
            working = f"{format_money(levied)} unpaid for {period} × {own} / {energy} MWh"
            _bring_to(now, each, DEFAULT_CHARGE, amount, f"{case}: {working}")
            change(each, amount=amount)


def _pass_on(now: datetime, debt: DefaultedDebt, recoveries: QuerySet[Allocation]) -> None:
    """Divide each day's recovery by what each has still to get back, so that none gets more than it was charged.

    Taking them by their own dates gives the same cents in whatever order they were entered.
    """
    shares = {each.participant.code: each for each in debt.shares.select_related("participant")}
    so_far = dict.fromkeys(shares, ZERO)
    by_day = recoveries.values_list("payment__date").annotate(net=Sum("amount")).exclude(net=0)
    for _, amount in by_day.order_by("payment__date"):
        for code, part in share(amount, {code: each.amount - so_far[code] for code, each in shares.items()}).items():
            so_far[code] += part
    for code, each in shares.items():
        _refund(now, each, min(each.refunded, so_far[code]))
        change(each, recovered=so_far[code])


def _paid(each: LevyShare) -> Decimal:
    """Return how much of a share is on statements that have been paid, less what has been taken off it since."""
    paid = ZERO
    for item in each.items.filter(code=DEFAULT_CHARGE).select_related("statement"):
        debts = OpenItem.objects.filter(reference=str(item.statement), amount__gt=0)
        if item.amount < 0 or (item.statement and not any(map(unpaid, debts))):
            paid += item.amount
    return max(paid, ZERO)


def _refund(now: datetime, each: LevyShare, amount: Decimal) -> None:
    if amount != each.refunded:
        _bring_to(now, each, DEFAULT_REFUND, -amount, f"Your part of what has been recovered under {each.default}")
        change(each, refunded=amount)


def _bring_to(now: datetime, each: LevyShare, code: str, amount: Decimal, description: str) -> None:
    """Make a share's items of one code add up to an amount. If that is less, those not yet billed are cancelled.

    A correction or a refund is taxed as the share's first charge was.
    """
    items = each.items.filter(code=code)
    if abs(amount) < abs(sum((item.amount for item in items.all()), ZERO)) or code == DEFAULT_CHARGE:
        if items.filter(pk=each.charge_id or 0, statement=None).exists():
            change(each, charge=None)
        items.filter(statement=None).delete()
    before = sum((item.amount for item in items.all()), ZERO)
    if before and (code == DEFAULT_CHARGE or abs(amount) < abs(before)):
        description += f". Corrected from {format_money(abs(before))} to {format_money(abs(amount))}"
    whose = each.participant.organisation
    if item := raise_item(now, each.default, whose, code, description, amount - before, corrects=each.charge):
        each.items.add(item)
        change(each, charge=each.charge or item)


def _billed_runs() -> dict[str, list[int]]:
    """Return the IDs of the runs on which final statements have billed each month, oldest first."""
    found = defaultdict(list)
    for runs in Issue.objects.filter(kind=Kind.FINAL).order_by("id").values_list("runs", flat=True):
        for month, run_id in runs.items():
            found[month].append(run_id)
    return found


def _energy_exchanged(period: Period, defaulter: Participant) -> dict[str, Decimal]:
    """Return each other participant's energy by its ID, as the period was last billed.

    A run that leaves nobody to bear the charge is passed over for the one before it. A month that only an
    earlier system has billed goes by its runs here.
    """
    settled = calculated_runs(period).filter(is_indicative=False).values_list("pk", flat=True)
    if not (runs := _billed_runs()[str(period)][::-1] or list(settled)):
        message = f"The charge is shared by the energy of {period.name}. Load that month's data and settle it first."
        raise Refusal(message, code="not_settled", rule="103.6(7)(2)")
    for run_id in runs:
        basis, weights = pinned_basis(run_id), defaultdict[str, Decimal](Decimal)
        read = pinned_volumes(basis)
        totals = read.sum(axis=1, where=basis.held_array() & (read != MISSING)).tolist()
        for holding, units in zip(basis.holdings, totals, strict=True):
            weights[holding.participant] += mwh(units)
        if others := {code: energy for code, energy in weights.items() if energy > 0 and code != defaulter.code}:
            return others
    return {}
