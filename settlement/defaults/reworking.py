"""What a default's billed charges should be now, so that a dispute's credit on one is not given a second time."""

from iso_core.errors import Refusal
from iso_core.money import ZERO
from settlement.defaults.interest import late_costs
from settlement.defaults.models import CollectionCost, DebtCharge, LevyShare
from settlement.statements.models import StatementLine
from settlement.statements.reworking import Figures, add_up, item_billed_on
from settlement.statements.rules import INTEREST


def figures_of_share(line: StatementLine) -> Figures | None:
    """Return the figures of a participant's share of a default charge, less what has been refunded of it."""
    item = item_billed_on(line)
    if item is None or (share := LevyShare.objects.filter(items=item).first()) is None:
        return None
    return add_up(share, share.items.all(), item, ZERO)


def figures_of_costs(line: StatementLine) -> Figures | None:
    """Return the figures of some collection costs, which come to nothing while they are withdrawn."""
    item = item_billed_on(line)
    cost = CollectionCost.objects.filter(items=item).first() if item and item.amount > 0 else None
    return Figures(line, cost.amount, ZERO if cost.is_withdrawn else cost.amount) if cost else None


def figures_of_interest(line: StatementLine) -> Figures | None:
    """Return the figures of a debt's late charge, or of its interest for the days that a line billed.

    They come from the payments, since a credit note may have made the correction, and later interest is none.
    """
    item = item_billed_on(line)
    if item is None or (own := DebtCharge.objects.filter(item=item).first()) is None:
        return None
    debt, day = own.debt, own.last_date
    raised = DebtCharge.objects.filter(debt=debt, item__code=item.code, item__lte=item.pk)
    charges = list(raised.select_related("item").order_by("item"))
    day_before = max((each.last_date for each in charges if each.last_date < day), default=None)
    try:
        now = late_costs(debt, day)[0 if line.code == INTEREST else 1]
        earlier = start = late_costs(debt, day_before)[0] if day_before else ZERO
    except Refusal:  # staff are told of a missing prime rate elsewhere
        return None
    # The first charge up to a day also billed whatever the earlier days had been charged too little.
    if first := next((each for each in charges if each.last_date == day and each.item.amount > 0), None):
        # What was invoiced has no item any more, and counts with the next.
        previous = [each.running_total for each in charges if each.item_id < first.item_id]
        before = min(previous[-1] if previous else ZERO, first.running_total - first.item.amount)
        earlier = min(earlier, before)
        start = before if first == own else earlier
    return Figures((debt, line.code, day), own.running_total - start, now - earlier)
