"""The work of pricing hours that closed with no price, and telling the market of prices that staff enter."""

from collections.abc import Sequence
from datetime import datetime

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import due_in_business_days
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.intervals import date_and_he, describe_hour, hours_between
from iso_core.web.formats import day
from iso_core.words import count_of, some_of
from markets.directives.operations import announce
from markets.dispatch.models import DispatchedHour, UnpricedHour
from markets.prices.models import MarginalPrices, PoolPrice, PriceCorrection
from markets.prices.operations import PRICERS
from markets.prices.queries import current_prices
from markets.prices.rules import MINUTES


def ask_for_price(now: datetime, hour: int, lacks: str) -> None:
    """List an hour as having no price. The work queue has one item for all such hours of a day."""
    UnpricedHour.objects.update_or_create(hour=hour, defaults={"lacks": lacks})
    date = date_and_he(hour)[0]
    if not open_deadlines(subject := f"Prices {date}").exists():
        title, url = f"Price the hours of {day(date)} that have none", reverse("dispatch:unpriced-hours")
        due_at = due_in_business_days(now, 1)
        set_deadline(now, subject, "price", title=title, due_at=due_at, roles=PRICERS, url=url, rule="201.6(5)")


def drop_priced(now: datetime) -> None:
    """Take the hours that now have a price off the list, and close the work of each day that has no others."""
    priced = UnpricedHour.objects.filter(Exists(PoolPrice.objects.filter(hour=OuterRef("hour"))))
    if dates := {date_and_he(hour)[0] for hour in priced.values_list("hour", flat=True)}:
        _give_minutes(priced)
        priced.delete()
    for date in dates:
        if not UnpricedHour.objects.filter(hour__in=hours_between(date, date)).exists():
            close_deadlines(now, open_deadlines(f"Prices {date}"))


def _give_minutes(priced: QuerySet[UnpricedHour]) -> None:
    """Give its pool price to each minute of an hour that was dispatched here, so that dispatch down can be paid."""
    bare = priced.exclude(Exists(MarginalPrices.objects.filter(hour=OuterRef("hour")))).values("hour")
    dispatched = DispatchedHour.objects.filter(hour__in=bare, load=None).values("hour")
    prices = current_prices().filter(hour__in=dispatched)
    MarginalPrices.objects.bulk_create(
        MarginalPrices(hour=each.hour, minutes=[each.cents] * MINUTES) for each in prices
    )


def take_in_prices(actor: Actor, now: datetime, corrections: Sequence[PriceCorrection]) -> None:
    """Close the work that staff's prices have done, and post one notice of any corrections among them."""
    drop_priced(now)
    if corrections:
        first = corrections[0]
        which = describe_hour(first.hour) if len(corrections) == 1 else count_of(len(corrections), "hour")
        title = f"Pool price {'given' if first.previous_price is None else 'corrected'} for {which}"
        changes = some_of([str(each) for each in corrections], 10, "; ")
        announce(actor, now, title, f"{changes}. Reason: {first.reason}")
