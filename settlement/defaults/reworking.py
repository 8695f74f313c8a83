"""What a default's billed charges should be now, so that a dispute's credit on one is not given a second time."""

import re
from datetime import date
from decimal import Decimal

from django.db.models import Q

from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO
from settlement.defaults.billing import LEFT_OVER
from settlement.defaults.interest import late_costs
from settlement.defaults.models import CollectionCost, LevyShare
from settlement.ledger.models import OpenItem
from settlement.statements.models import PendingItem, StatementLine
from settlement.statements.reworking import Figures, add_up, item_billed_on
from settlement.statements.rules import INTEREST

# How `charge_debt` ends a description. It is all that ties an item to its debt and its days.
_DEBT_AND_DAY = re.compile(r" on (?P<debt>.+?)(, due [\d-]{10}, up to (?P<day>[\d-]{10}))?$")


def figures_of_share(line: StatementLine) -> Figures | None:
    """Return the figures of a participant's share of a default charge, less what has been refunded of it."""
    item = item_billed_on(line)
    if item is None or (share := LevyShare.objects.filter(items=item).first()) is None:
        return None
    return add_up(share, share.items.all(), item, ZERO)


def figures_of_costs(line: StatementLine) -> Figures | None:
    """Return the figures of some collection costs, which come to nothing while they are withdrawn."""
    if (item := item_billed_on(line)) is None:
        return None
    whose, words = line.statement.organisation_id, line.description.partition(": ")[2]
    amount = Q(amount__gt=line.amount) if LEFT_OVER.match(words) else Q(amount=line.amount)
    words = LEFT_OVER.sub("", words)
    costs = CollectionCost.objects.filter(amount, case__organisation=whose, description__startswith=words)
    # The same costs may have been charged under an earlier default too.
    cost = costs.filter(date__lte=local_date(item.created_at)).order_by("id").last()
    return Figures(line, cost.amount, ZERO if cost.is_withdrawn else cost.amount) if cost else None


def figures_of_interest(line: StatementLine) -> Figures | None:
    """Return the figures of a debt's late charge, or of its interest for the days that a line billed.

    They come from the payments, since a credit note may have made the correction, and later interest is none.
    """
    item, named = item_billed_on(line), _DEBT_AND_DAY.search(line.description)
    own = OpenItem.objects.filter(organisation=line.statement.organisation_id, defaulted__isnull=False)
    if item is None or named is None or (debt := own.filter(reference=named["debt"]).first()) is None:
        return None
    raised = _raised_on(debt, item)
    day, then = raised[item]
    first = next((each for each, (other, _) in raised.items() if other == day and each.amount > 0), None)
    day_before = max((other for other, _ in raised.values() if other < day), default=None)
    try:
        now = late_costs(debt, day)[0 if line.code == INTEREST else 1]
        earlier = late_costs(debt, day_before)[0] if day_before else ZERO
    except Refusal:  # staff are told of a missing prime rate elsewhere
        return None
    if first:  # it also billed whatever the earlier days had been charged too little
        # What was invoiced has no item any more, and counts with the next.
        previous = [total for each, (_, total) in raised.items() if each.pk < first.pk]
        before = min(previous[-1] if previous else ZERO, raised[first][1] - first.amount)
        earlier = min(earlier, before)
    start = before if first and item == first else earlier
    return Figures((debt, line.code, day), then - start, now - earlier)


def _raised_on(debt: OpenItem, last: PendingItem) -> dict[PendingItem, tuple[date, Decimal]]:
    """Return a debt's items of one code up to `last`, each with its last day and the total that it brought them to."""
    items = PendingItem.objects.filter(organisation=last.organisation_id, code=last.code, pk__lte=last.pk)
    found, total = {}, ZERO
    for each in items.order_by("id"):
        if (named := _DEBT_AND_DAY.search(each.description)) and named["debt"] == debt.reference:
            total = total + each.amount if each.running_total is None else each.running_total
            found[each] = (date.fromisoformat(named["day"]) if named["day"] else debt.due_date, total)
    return found
