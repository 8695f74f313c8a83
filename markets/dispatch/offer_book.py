"""An hour's facilities and offers, read once however many of its minutes are looked at."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from django.db.models import Q

from iso_core.intervals import date_and_he
from iso_core.money import MONEY_PLACES, scaled, units_of
from markets.dispatch.rules.merit_order import Block
from markets.facilities.models import Facility
from markets.facilities.queries import operating_on
from markets.offers.models import Offer
from markets.offers.queries import offers_in


@dataclass
class OfferBook:
    """It keeps what it has read, so only an hour that is over should use one twice."""

    hour: int
    _read: dict[tuple[str, datetime], dict[int, Offer]] = field(default_factory=dict)
    _blocks: dict[int, list[Block]] = field(default_factory=dict)

    @cached_property
    def facilities(self) -> dict[int, Facility]:
        """The facilities that operate on the hour's day, by holding."""
        return {each.holding_id: each for each in operating_on(date_and_he(self.hour)[0])}

    def offers(self, service: str, as_of: datetime) -> dict[int, Offer]:
        """Return the offers that counted at an instant, by holding."""
        for (its_service, read_at), found in self._read.items():
            first, last = sorted((read_at, as_of))
            if its_service == service and (first == last or not any(first < at <= last for at in self._submitted)):
                return found
        offers = offers_in(range(self.hour, self.hour + 1), service, as_of=as_of)
        return self._read.setdefault((service, as_of), {pk: offer for (pk, _), offer in offers.items()})

    def blocks(self, offer: Offer | None) -> list[Block]:
        """Return an offer's blocks as the merit order takes them."""
        if offer is None:
            return []
        if offer.pk not in self._blocks:
            pk = offer.holding_id
            is_bid = self.facilities[pk].holding.asset.direction == "sink"
            self._blocks[offer.pk] = [
                Block(pk, scaled(each.price, MONEY_PLACES), units_of(each.mw), each.flexible, is_bid)
                for each in offer.blocks
            ]
        return self._blocks[offer.pk]

    @cached_property
    def _submitted(self) -> list[datetime]:
        """The instants at which the hour's offers may have changed."""
        bearing = Offer.objects.filter(Q(hour=self.hour) | Q(is_standing=True, hour__lt=self.hour))
        return list(bearing.values_list("submitted_at", flat=True).distinct())
