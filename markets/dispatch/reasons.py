"""An hour's minutes as they are shown, and the blocks behind one minute's price."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from iso_core.accounts.actors import Actor
from iso_core.errors import Refusal
from iso_core.intervals import describe_hour, start_of_minute
from iso_core.money import dollars, mwh, units_of
from iso_core.web.formats import clock, power
from markets.dispatch.minutes import Minute, minutes_so_far
from markets.dispatch.models import UnpricedHour, Working
from markets.dispatch.rules.causes import Cause, Cut
from markets.dispatch.rules.explaining import Explained, explain
from markets.dispatch.rules.planning import Part
from markets.dispatch.workings import content_of, stack_of
from markets.outages.workflows import OUTAGE
from markets.prices.models import MarginalPrices
from markets.prices.queries import price_methods
from markets.prices.rules import MINUTES, Method
from registration.participants.models import Holding


@dataclass(frozen=True)
class MinutePrice:
    """`price` is the minute's price today, and `made` what dispatch gave it, which staff may since have replaced."""

    hour: int
    minute: int
    price: Decimal | None
    method: str | None
    made: Minute

    @property
    def start_at(self) -> datetime:
        return start_of_minute(self.hour * MINUTES + self.minute)

    @property
    def first_price(self) -> Decimal | None:
        """What dispatch gave it, if that has been replaced."""
        return None if self.made.cents is None or dollars(self.made.cents) == self.price else dollars(self.made.cents)

    @property
    def basis(self) -> str:
        """Where its price came from, in words that anybody may read."""
        made = self.made
        if self.price is None:
            waiting = "Not dispatched, so it is worked out again when the hour ends"
            return UnpricedHour.Lacks(made.lacks).label if made.lacks else waiting
        if made.cents is None or self.first_price is not None:
            return "A file of prices" if self.method == Method.LOADED else "Stored for the hour"
        if made.is_shed:
            return "A directive to shed firm load"
        if made.method == Method.ADMINISTERED:
            return "The 30-day mean, in a markets suspension"
        return "The hour's offers and demand" if made.working_id else "The dispatch in force"


def minute_prices(hour: int, now: datetime) -> list[MinutePrice]:
    """Return an hour's minutes, leaving out those to come. An hour that has only a pool price has none."""
    made = minutes_so_far(hour, now)
    stored = MarginalPrices.objects.filter(hour=hour).order_by("id").last()
    if stored is None:
        if start_of_minute((hour + 1) * MINUTES) <= now and all(each == Minute() for each in made):
            return []
        return [
            MinutePrice(hour, at, None if each.cents is None else dollars(each.cents), each.method or None, each)
            for at, each in enumerate(made)
        ]
    otherwise = Method.LOADED if stored.load_id else price_methods(range(hour, hour + 1)).get(hour)
    made += [Minute()] * (MINUTES - len(made))
    return [
        MinutePrice(hour, at, dollars(cents), each.method if each.cents == cents and each.method else otherwise, each)
        for at, (cents, each) in enumerate(zip(stored.minutes, made, strict=True))
    ]


@dataclass(frozen=True)
class BlockRow:
    """An offered block. A bid's dispatched MW are those that it gives up."""

    id: int
    asset: str
    participant: str
    side: str
    price: Decimal
    mw: Decimal
    dispatched_mw: Decimal
    sets_price: bool
    why: str


class CauseRow(NamedTuple):
    cause: str
    mw: Decimal


@dataclass(frozen=True)
class Reason:
    """Why a minute has its price. `blocks` are the whole merit order, and the totals are of those below the price."""

    minute: MinutePrice
    origin: str
    demand_mw: Decimal | None = None
    blocks: list[BlockRow] = field(default_factory=list)
    below: list[BlockRow] = field(default_factory=list)
    causes: list[CauseRow] = field(default_factory=list)

    @property
    def setters(self) -> list[BlockRow]:
        return [each for each in self.blocks if each.sets_price]

    @property
    def offered_below_mw(self) -> Decimal:
        return sum((each.mw for each in self.below), Decimal(0))

    @property
    def dispatched_below_mw(self) -> Decimal:
        return sum((each.dispatched_mw for each in self.below), Decimal(0))


class _Planned(NamedTuple):
    state: str
    parts: list[Part]
    shed: int
    opportunity_curtailed: int


def reason_for(actor: Actor, now: datetime, hour: int, minute: int) -> Reason:
    """Return the blocks behind a minute's price as they stood then, if they were kept. It is only for staff."""
    minutes = minute_prices(hour, now)
    if minute >= len(minutes):
        raise Refusal(f"Minute {minute} of {describe_hour(hour)} has no price of its own.", code="no_minute_price")
    shown, made = minutes[minute], minutes[minute].made
    key = {"pk": made.working_id} if made.working_id else {"round": made.round_id}
    working = Working.objects.filter(**key).first() if made.method and any(key.values()) else None
    if working is None:
        return Reason(shown, "No merit order is kept for this minute.")
    content = content_of(working)
    if issued := working.round:
        origin, demand = f"Dispatched at {clock(issued.start_at)} by {issued.issued_by}.", issued.demand_mw
        plan = _Planned(issued.state, issued.parts, units_of(issued.shed_mw), units_of(issued.curtailed_mw))
    else:
        state, parts, shed, curtailed = content["plan"]
        origin, demand = "Worked out again, so these dispatches were never issued.", mwh(content["demand"])
        plan = _Planned(state, [Part(*each) for each in parts], shed, curtailed)
    explained = explain(stack_of(working), plan, content.get("by_hand", 0))
    explained = [each._replace(cuts=_cuts_for(actor, each)) for each in explained]
    held = Holding.objects.select_related("asset", "participant").in_bulk({each.block.holding for each in explained})
    blocks = [_row(rank, each, held[each.block.holding], made.is_shed) for rank, each in enumerate(explained, 1)]
    count = next((at for at, each in enumerate(explained) if each.block.price >= (made.cents or 0)), len(explained))
    lost: Counter[str] = Counter()
    for cut in (cut for each in explained[:count] for cut in each.cuts):
        lost[cut.cause.value] += cut.units
    causes = [CauseRow(cause, mwh(units)) for cause, units in lost.most_common()]
    return Reason(shown, origin, demand, blocks, blocks[:count], causes)


def _cuts_for(actor: Actor, explained: Explained) -> list[Cut]:
    """Return a block's cuts. Staff who may not read outages are told only that those MW were not available."""
    if actor.has(*OUTAGE.staff_readers):
        return explained.cuts
    return [Cut(Cause.RESTATED, cut.units) if cut.cause == Cause.OUTAGE else cut for cut in explained.cuts]


def _row(rank: int, explained: Explained, holding: Holding, is_shed: bool) -> BlockRow:
    block = explained.block
    why = [f"{power(mwh(c.units))} MW: {c.cause.value}{f' ({c.note})' if c.note else ''}." for c in explained.cuts]
    why += [f"{power(mwh(explained.directed))} MW: Directed, outside the merit order."] if explained.directed else []
    return BlockRow(
        rank,
        holding.asset.code,
        holding.participant.code,
        "bid" if block.is_bid else "offer",
        dollars(block.price),
        mwh(block.units),
        mwh(explained.dispatched),
        explained.sets_price and not is_shed,
        " ".join(why),
    )
