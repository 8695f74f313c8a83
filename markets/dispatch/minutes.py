"""Each minute's system marginal price, and how it was made (201.6(4))."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import DateTimeField, F, Func, IntegerField, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, Greatest, Least

from iso_core.business_days.queries import business_calendar
from iso_core.intervals import ONE_DAY, date_and_he, hours_between, local_date, minute_of, start_of, start_of_minute
from iso_core.money import MONEY_PLACES, divide, scaled, units_of
from markets.directives.models import Declaration, Directive
from markets.directives.queries import in_force
from markets.dispatch.models import ClosedHour, Round, UnpricedHour
from markets.dispatch.offer_book import OfferBook
from markets.dispatch.queries import trusted_demand
from markets.dispatch.rules.merit_order import SHORTFALL_PRICE
from markets.dispatch.shedding import SHED, Relief
from markets.dispatch.stack import market_at
from markets.dispatch.workings import keep_working
from markets.prices.queries import pool_prices
from markets.prices.rules import MINUTES, Method

ON_PEAK = range(9, 22)  # hour endings, on business days


class Minute(NamedTuple):
    """A minute's price in cents, if it has one. A closed hour stores these.

    `round_id` is the dispatch that was in force, on which the minute is paid. `working_id` is set if it was worked out
    again, and `lacks` says why it could not be.
    """

    cents: int | None = None
    method: str = ""
    round_id: int | None = None
    working_id: int | None = None
    is_shed: bool = False
    lacks: str = ""


def suspension_prices(start_at: datetime) -> dict[bool, int]:
    """202.7(11): the mean on-peak (True) and off-peak pool prices of the 30 days before a suspension began."""
    day = local_date(start_at)
    prices = pool_prices(hours_between(day - timedelta(days=30), day - ONE_DAY))
    peak = _on_peak(list(prices))
    sides = {side: [cents for hour, cents in prices.items() if (hour in peak) == side] for side in (True, False)}
    return {side: divide(sum(values), len(values)) for side, values in sides.items() if values}


def _on_peak(hours: list[int]) -> set[int]:
    calendar = business_calendar()
    labels = {hour: date_and_he(hour) for hour in hours}
    return {hour for hour, (day, he) in labels.items() if int(he[:2]) in ON_PEAK and calendar.is_business_day(day)}


def covers(row: Declaration | Directive, minute: int) -> bool:
    """Say whether something counts in a minute. Like a round, it has its first minute and not the one it ends in."""
    first = minute_of(row.start_at)
    return minute == first or (first < minute and (row.end_at is None or minute < minute_of(row.end_at)))


def _sheds_in(shed: Directive, minute: int) -> bool:
    """Say whether a directive to shed load prices a minute. An answer of "cannot comply" counts as its end does."""
    is_refused = shed.is_refused(start_of_minute(minute + 1) - timedelta.resolution)
    return covers(shed, minute) and (minute == minute_of(shed.start_at) or not is_refused)


def dispatched_minutes(hour: int) -> list[Minute]:
    """Return an hour's minutes as rounds, suspensions and load sheds price them. The rest have no `method` yet."""
    first, span = hour * MINUTES, (start_of(hour), start_of(hour + 1))
    rounds = Round.objects.filter(minute__range=(first, first + MINUTES - 1)).order_by("id")
    columns = "minute", "id", "price", "shed_mw", "working__vouched"
    within = {each.minute: each for each in rounds.values_list(*columns, named=True)}
    suspensions = in_force(Declaration, *span).filter(kind=Declaration.Kind.SUSPENSION)
    fixed = [(each, suspension_prices(each.start_at).get(bool(_on_peak([hour])))) for each in suspensions]
    sheds = list(in_force(Directive, *span).filter(kind=Directive.Kind.SHED_LOAD))
    shedding = {minute for minute in range(first, first + MINUTES) if any(covers(shed, minute) for shed in sheds)}
    current, found = None, []
    for minute in range(first, first + MINUTES):
        current = within.get(minute, current)
        if suspended := [(each, mean) for each, mean in fixed if covers(each, minute)]:
            last, mean = suspended[-1]
            made = Minute(mean, Method.ADMINISTERED)
            # One that was over within its first minute leaves that minute's round standing for the next.
            current = within.get(minute) if last.end_at and minute_of(last.end_at) == minute else None
        elif current is None:
            made = Minute()
        elif current.shed_mw and shedding & {current.minute - 1, current.minute} and minute not in shedding:
            made = Minute(round_id=current.id)  # the shed that made its price $1,000 has ended
        elif current.working__vouched is None or current.working__vouched >> minute - first & 1:
            made = Minute(scaled(current.price, MONEY_PLACES), Method.DISPATCHED, current.id)
        else:
            made = Minute(round_id=current.id)
        if any(_sheds_in(each, minute) for each in sheds):
            made = made._replace(cents=SHORTFALL_PRICE, is_shed=True)
        found.append(made)
    return found


def work_out(hour: int, minutes: list[Minute]) -> list[Minute]:
    """Return the minutes of an hour that is over, with the rest priced from its offers and its trusted demand.

    One in which that gives the dispatch that was in force was quiet, and counts as dispatched. The hour's first reading
    also stands for any minutes that have none. Without demand and offers, only the controller's own shed gives a price:
    a round's shed lasts until the next round, which may be days away.
    """
    first, found, book = hour * MINUTES, list(minutes), OfferBook(hour)
    demands = trusted_demand(range(first, first + MINUTES))
    earliest = next((each for each in demands if each and each.minute >= first), None)
    rounds = Round.objects.in_bulk({each.round_id for each in minutes if each.round_id and not each.method})
    kept: tuple[object, int | None] = None, None  # the inputs of the last working, and its ID
    for at, made in enumerate(minutes):
        if made.method:
            found[at] = made if made.cents is not None else made._replace(lacks=UnpricedHour.Lacks.HISTORY)
            continue
        demand, last_second = demands[at] or earliest, start_of_minute(first + at + 1) - timedelta(seconds=1)
        stack = demand and market_at(last_second, book=book).stack
        if not (demand and stack and any(not block.is_intertie for unit in stack.units for block in unit.blocks)):
            lacks = UnpricedHour.Lacks.OFFERS if demand else UnpricedHour.Lacks.DEMAND
            if made.is_shed and Relief(last_second).standing(SHED, is_automatic=False):
                found[at] = made._replace(method=Method.WORKED_OUT)
            else:
                found[at] = Minute(round_id=made.round_id, lacks=lacks)
            continue
        firm, standing = units_of(demand.mw), rounds.get(made.round_id)
        plan = Relief(last_second).plan(stack, demand)
        if standing and (standing.parts, scaled(standing.price, MONEY_PLACES)) == (plan.parts, plan.price):
            found[at] = made._replace(cents=made.cents or plan.price, method=Method.DISPATCHED)
            continue
        if plan.shed:  # only a directive to shed load makes the price $1,000, so the dearest block sets it
            plan = stack.plan(firm, firm)
        if kept[0] != (inputs := (stack.units, firm, plan)):
            stored = plan.state, plan.parts, plan.shed, plan.opportunity_curtailed
            kept = inputs, keep_working(first + at, stack, demand=firm, plan=stored, by_hand=plan.by_hand).pk
        found[at] = made._replace(cents=made.cents or plan.price, method=Method.WORKED_OUT, working_id=kept[1])
    return found


def minutes_so_far(hour: int, now: datetime) -> list[Minute]:
    """Return an hour's minutes as it closed or, until then, those that have begun."""
    if closed := ClosedHour.objects.filter(hour=hour).only("minutes").first():
        return [Minute(*each) for each in closed.minutes or ()]
    at = minute_of(now) - hour * MINUTES
    found = dispatched_minutes(hour)[: max(at + 1, 0)]
    if 0 < at < MINUTES and found[at] == Minute(round_id=found[at - 1].round_id) and _is_from_round(found[at - 1]):
        found[at] = found[at - 1]  # the scheduler has not looked yet in this minute
    return found


def prices_so_far(hour: int, now: datetime) -> list[int | None]:
    """Return the cents of each of `minutes_so_far`, or None where it has no price."""
    return [each.cents for each in minutes_so_far(hour, now)]


def _is_from_round(minute: Minute) -> bool:
    return minute.method == Method.DISPATCHED and not minute.is_shed


def price_now(now: datetime) -> int | None:
    """Return the system marginal price in cents, or None if dispatch has stopped or has not begun in this hour."""
    hour, at = divmod(minute_of(now), MINUTES)
    prices = prices_so_far(hour, now)
    return prices[at] if at < len(prices) else None


def rounds_with_ends() -> QuerySet[Round]:
    """Return the rounds, each with the `end_at` up to which it is known to have set the price."""

    def instant(minute: object) -> Func:
        return Func(minute, template="to_timestamp((%(expressions)s) * 60.0)", output_field=DateTimeField())

    bits = "length(ltrim(%(expressions)s::bit(64)::text, '0'))"
    vouched = Coalesce(Func("working__vouched", template=bits, output_field=IntegerField()), MINUTES)
    following = Round.objects.filter(id__gt=OuterRef("id")).order_by("id").values("minute")[:1]
    lasting = Q(end_at=None) | Q(end_at__gt=instant(OuterRef("minute") + 1))
    suspensions = Declaration.objects.filter(lasting, kind=Declaration.Kind.SUSPENSION)
    last = instant(Least(Subquery(following), F("minute") / MINUTES * MINUTES + vouched))
    suspended = Subquery(suspensions.order_by("start_at").values("start_at")[:1])
    return Round.objects.defer("stored_parts").annotate(end_at=Greatest(instant("minute"), Least(last, suspended)))
