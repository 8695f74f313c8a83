"""The page that shows staff how a requirement clears."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from iso_core.money import ZERO, format_money
from iso_core.web.access import Request
from iso_core.web.formats import moment, power
from iso_core.web.tables import list_page
from markets.facilities.access import staff
from markets.reserves import procuring
from markets.reserves.models import Requirement
from markets.reserves.tables import RankedRow, RankedTable


@staff
def clearing(request: Request, pk: int) -> HttpResponse:
    requirement = get_object_or_404(Requirement, pk=pk)
    ranked = procuring.ranked_offers(requirement)
    steps = [
        f"The cheapest offers are accepted, up to {power(max(requirement.mw, requirement.procured_mw or ZERO))} MW."
    ]
    if requirement.bid_price is None:
        steps.append(f"Each is ranked at its premium plus {requirement.activation_percent}% of its activation price.")
    elif (price := procuring.clearing_price(requirement, ranked)) is not None:
        bid = format_money(requirement.bid_price)
        marginal = format_money(max(offer.price for offer, _, mw in ranked if mw))
        steps.append(f"Midway between the bid of {bid} and the marginal offer of {marginal} is {format_money(price)}.")
        steps.append("Each is paid the pool price plus that, and never less than nothing.")
    if requirement.cancelled_at:
        steps.append(f"It was cancelled on {moment(requirement.cancelled_at)}.")
    elif requirement.procured_mw is None:
        steps.append(f"This is as offers stand; the session closes on {moment(requirement.closes_at)}.")
    rows = [RankedRow(*each) for each in ranked]
    return list_page(request, RankedTable, rows, title=str(requirement), intro=" ".join(steps), empty="No offers")
