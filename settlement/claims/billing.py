"""Paying a claim and recovering it. Both are worked out afresh each time, and only the differences are billed."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal
from functools import partial
from itertools import chain, count

from django.db.models import Q

from iso_core.accounts.models import Organisation
from iso_core.cases.operations import make_move, post_message
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, format_money, format_number, share
from registration.participants.models import Participant
from settlement.claims import rules
from settlement.claims.amounts import consumption, data_version, energy_receipts
from settlement.claims.ancillary import ancillary_cost_changed
from settlement.claims.models import CostClaim
from settlement.claims.sharing import SharedCost, keep_shared
from settlement.runs.rules.codes import OUTAGE_ANCILLARY_PAYMENT, define_code
from settlement.statements.adjustments import add_pending
from settlement.statements.models import PendingItem
from settlement.statements.reworking import by_its_corrections, reworks

CODES = {
    basis: (
        define_code(f"{basis}_payment", f"{title} costs paid", paid_under, is_payment=True, is_pool=True),
        define_code(f"{basis}_charge", f"{title} costs recovered", charged_under, is_pool=True),
    )
    for basis, title, paid_under, charged_under in (
        ("long_lead", "Long lead time", "103.4(5)", "103.6(6)"),
        ("outage_cancellation", "Outage cancellation", "103.4(6)", "306.5(12)"),
        ("suspension", "Markets suspension", "202.7(12)", "202.7(12)(4)"),
    )
}
reworks(by_its_corrections, OUTAGE_ANCILLARY_PAYMENT, *chain.from_iterable(CODES.values()))

# What each organisation should be billed in all, with the working.
Wanted = dict[Organisation, tuple[Decimal, str]]


def follow_claims(*, now: datetime) -> None:
    """Work out the approved claims again if the readings, holdings or prices behind them have changed."""
    if claims := list(CostClaim.objects.filter(state="approved", is_ancillary=False).order_by("id")):
        version = data_version(claims)
        keep_shared(now, [SharedCost(each.number, each, version, partial(_follow, now, each)) for each in claims])


def bill_claim(now: datetime, claim: CostClaim) -> bool:
    """Bring a claim's payment and its consumers' shares to its amount, and return whether any of them changed.

    One that the tariff recovers has no shares here. The caller holds the lock on statements.
    """
    payment, charge = CODES[claim.basis]
    paid = {claim.organisation: (-claim.amount, f"{claim}: {_payment_working(claim)}")}
    if claim.is_ancillary:
        if is_changed := _bring_to(now, OUTAGE_ANCILLARY_PAYMENT, claim.number, paid, ""):
            ancillary_cost_changed(now, claim.hours)
        return is_changed
    # A statement shows what comes before the "/" of a reference, and a consumer is not told whose claim it is.
    is_shared_anew = _bring_to(now, charge, f"/{claim}", _shares(claim), _why_no_share(claim))
    return _bring_to(now, payment, claim.number, paid, "") or is_shared_anew


def _follow(now: datetime, claim: CostClaim) -> None:
    claim.refresh_from_db()
    if claim.state != "approved":
        return
    if (receipts := energy_receipts(claim)) != claim.receipts:
        payable = rules.payable(claim.allowed or ZERO, receipts)
        note = (
            f"Energy receipts are now {format_money(receipts)}, and were {format_money(claim.receipts or ZERO)}. "
            f"So {format_money(payable)} is payable, in place of {format_money(claim.amount)}."
        )
        make_move(SCHEDULER, now, claim, "restate", note=note, receipts=receipts, payable=payable)
    if bill_claim(now, claim):
        note = f"{format_money(claim.amount)} is shared again, by the readings and holdings as they now stand."
        post_message(actor=SCHEDULER, now=now, case=claim, note=note, internal=True)


def _payment_working(claim: CostClaim) -> str:
    if claim.state == "cancelled":
        return f"{claim.title}, cancelled"
    less = f", less energy receipts of {format_money(claim.receipts)}" if claim.receipts else ""
    return f"{claim.title}. {format_money(claim.allowed or ZERO)} allowed{less}"


def _shares(claim: CostClaim) -> Wanted:
    if not claim.amount:
        return {}
    consumed = consumption(claim.hours)
    payers = Participant.objects.select_related("organisation").in_bulk(consumed, field_name="code")
    cost, whole = format_money(claim.amount), format_number(sum(consumed.values(), ZERO), 4)
    return {
        payers[code].organisation: (
            amount,
            f"{cost} × {format_number(consumed[code], 4)} ÷ {whole} MWh, {claim.hours_concerned}",
        )
        for code, amount in share(claim.amount, consumed).items()
    }


def _why_no_share(claim: CostClaim) -> str:
    return f"{'No consumption' if claim.amount else 'Nothing to recover'} for {claim.hours_concerned}"


def _bring_to(now: datetime, code: str, reference: str, wanted: Wanted, why_nothing: str) -> bool:
    """Make each organisation's items under a reference add up to what is wanted, and return whether any changed.

    An item that is not yet on a statement is replaced. One that is gets a correction, which is taxed as it was.
    """
    items = PendingItem.objects.filter(Q(reference=reference) | Q(reference__startswith=f"{reference}/"), code=code)
    raised: defaultdict[Organisation, list[PendingItem]] = defaultdict(list)
    for item in items.select_related("organisation").order_by("id"):
        raised[item.organisation].append(item)
    is_changed = False
    for organisation in dict.fromkeys([*wanted, *raised]):
        (amount, working), own = wanted.get(organisation, (ZERO, why_nothing)), raised[organisation]
        if amount == sum(item.amount for item in own):
            continue
        is_changed, billed = True, [item for item in own if item.statement_id]
        items.filter(organisation=organisation, statement=None).delete()
        before, used = sum((item.amount for item in billed), ZERO), {item.reference for item in billed}
        if billed:
            working += f". Corrected from {format_money(abs(before))} to {format_money(abs(amount))}"
        unused = next(each for each in chain([reference], (f"{reference}/{n}" for n in count(1))) if each not in used)
        add_pending(now, organisation, code, unused, working, amount - before, corrects=billed[0] if billed else None)
    return is_changed
