"""What must hold of the rounds and alarms in each minute, of each hour as it closes, and of the day's payments."""

import re
from collections import Counter
from decimal import Decimal

from django.db.models import Sum

from iso_core.deadlines.models import Deadline
from iso_core.intervals import Period
from iso_core.jobs.models import Schedule
from iso_core.money import dollars, mwh
from markets.dispatch.minutes import Minute
from markets.dispatch.models import Alarm, ClosedHour, Dispatch, Round, UnpricedHour, Working
from markets.dispatch.reasons import reason_for
from markets.dispatch.rules.causes import Cause
from markets.dispatch.workings import content_of
from markets.interties.models import Transaction
from markets.prices.queries import marginal_prices, pool_prices, price_methods
from settlement.runs.operations import settle
from tests.simulation.day import money
from tests.simulation.day.dispatch_checks import SHED_PRICE, Dispatched, check_causes, check_dispatch
from tests.simulation.day.market import ASSETS, FIRM_LOADS, INTERCHANGE, RESERVES
from tests.simulation.day.opening import dates_of
from tests.simulation.hours import DAY, day_of, first_hour, label
from tests.simulation.world import expect

METHODS = ("dispatched", "worked out again", "administered")  # an hour has the last of its minutes'
_CUT = re.compile(rf"([\d,.]+) MW: ({'|'.join(each.value for each in Cause)})")


def _plain(world, parts, price, unserved):
    found = Counter()
    for holding, service, cents, units in parts:
        found[world.asset_codes[holding], service, dollars(cents)] += mwh(units)
    return Dispatched(dict(found), price, unserved)


def take_rounds(world, facts):
    """Take in the rounds that are new, which were made on some facts, and see that the assets were sent the last."""
    new = list(Round.objects.filter(pk__gt=world.round.pk if world.round else 0).order_by("id"))
    for each in new:
        world.round, world.round_facts = each, facts
        world.rounds[each.pk] = _plain(world, each.parts, each.price, each.shed_mw + each.curtailed_mw)
    if new:
        for each in Dispatch.objects.filter(pk__gt=world.last_dispatch).order_by("id"):
            world.model.sent[world.asset_codes[each.holding_id]], world.last_dispatch = each.mw, each.pk
        levels = {code: world.rounds[world.round.pk].level(code) for code in ASSETS}
        is_sent = all(world.model.sent.get(code, 0) == mw for code, mw in levels.items())
        expect(is_sent, "Each asset is sent its part of the round", (world.model.sent, levels))


def after_look(world, facts):
    """Check the round that stands once the scheduler or the controller has looked at the demand."""
    model, minute, standing = world.model, world.minute, world.round
    expect(standing and standing.minute // 60 == world.hour, "Each hour is dispatched afresh", standing)
    cleared = check_dispatch(facts, world.rounds[standing.pk])
    world.looked[minute] = standing.pk
    world.tally["shed" if cleared.short else "surplus minute" if cleared.is_surplus else "ordinary minute"] += 1
    if facts == world.round_facts and model.suspension(minute) is None:  # a round is explained as of its issue
        check_causes(facts, cleared, _explained(world, minute))
    sheds = [each for each in model.sent_to["shed_load", None] if each.end > world.now.timestamp()]
    directed, unserved = sum(each.mw for each in sheds if not each.is_refused), world.rounds[standing.pk].unserved
    can_shed = sum(each.is_refused for each in sheds) < len(FIRM_LOADS)
    expect(directed >= unserved or not can_shed, "Load that is shed has its directives", (unserved, sheds))
    expect(unserved or not directed, "No load is directed off that the round can serve", sheds)


def _explained(world, minute):
    """Return each block as the page that explains a minute's price gives it to a controller."""
    blocks = reason_for(world.staff["controller"], world.now, *divmod(minute, 60)).blocks
    found = []
    for each in blocks:
        cuts = Counter()
        for mw, words in _CUT.findall(each.why):
            cuts[Cause(words).name] += Decimal(mw.replace(",", ""))
        world.tally.update(f"cause: {name}" for name in cuts)
        found.append((each.asset, each.price, each.mw, each.dispatched_mw, cuts))
    return found


def after_tick(world):
    failing = list(Schedule.objects.filter(is_failing=True).values_list("name", flat=True))
    expect(not failing, "Scheduled work does not fail", failing)
    for code in RESERVES:
        directed, (_, held) = (
            world.model.directed(world.minute, "reserve", code),
            world.model.reserve(code, world.minute),
        )
        expect(directed <= held, "No more reserve is directed than is held", (code, directed, held))


def check_alarms(world, faults):
    """See that each fault has its alarm, and that nothing else has one.

    The model is not told of every cause of a stale round or schedule, or of load that nobody can be directed to
    shed, so those three may be raised without it.
    """
    if Transaction.objects.filter(scheduled_mw=None, hour__range=(world.hour, (world.minute + 10) // 60)).exists():
        faults = {*faults, "schedule_stale"}  # it was due 15 minutes ahead, and is five minutes late
    raised = set(Alarm.objects.filter(is_over=False, cleared_at=None).values_list("kind", flat=True))
    expect(faults <= raised, "An input that is stale or implausible has an alarm", faults - raised)
    false = raised - faults - {"round_stale", "schedule_stale", "not_directed"}
    expect(not false, "An alarm clears with its cause", false)
    world.tally.update(f"alarm: {each}" for each in raised)


def check_hours(world):
    """Check each hour that has come to have a price, and see that any other that is over waits in a queue."""
    model = world.model
    for hour in (each for each in world.hours if each < world.hour and each not in model.prices):
        closed = ClosedHour.objects.filter(hour=hour).first()
        expect(closed, "An hour that is over is closed", label(hour))
        _carry_over(world, hour, [Minute(*each) for each in closed.minutes])
        demands = {minute: _demand_in(model, minute) for minute in money.minutes_of(hour)}
        if all(mw is not None or _is_priced_without_demand(world, minute) for minute, mw in demands.items()):
            _check_price(world, hour, demands, [Minute(*each) for each in closed.minutes])
            continue
        is_queued = Deadline.objects.filter(subject=f"Prices {day_of(hour)}", closed_at=None).exists()
        is_listed = UnpricedHour.objects.filter(hour=hour).exists() and not pool_prices(range(hour, hour + 1))
        expect(is_queued and is_listed, "An hour with no demand has no price, and is in a queue", label(hour))
        world.tally["hour: in a queue"] = UnpricedHour.objects.count()


def _carry_over(world, hour, made):
    """Pay the minutes before an hour's first round on the last one, as far as they were worked out to need it."""
    model, last = world.model, Round.objects.filter(minute__lt=hour * 60).order_by("id").last()
    for minute, its in zip(money.minutes_of(hour), made, strict=True):
        if not last or its.round_id or any(first <= minute and end >= last.minute for first, end in model.suspensions):
            return
        if its.working_id:
            parts = content_of(Working.objects.get(pk=its.working_id))["plan"][1]
            model.in_force[minute] = Counter(world.rounds[last.pk].parts) & Counter(_plain(world, parts, 0, 0).parts)


def _demand_in(model, minute):
    """Return the demand on which a minute is worked out again. The hour's first reading stands where there is none."""
    own = (each.mw for each in model.readings if each.minute // 60 == minute // 60 and each.status == "trusted")
    return next(own, None) if model.demand(minute) is None else model.demand(minute)


def _is_priced_without_demand(world, minute):
    is_shed_by_hand = any(not each.is_automatic for each in world.model.counting(minute, "shed_load"))
    return minute in world.looked or is_shed_by_hand or world.model.suspension(minute) is not None


def _check_price(world, hour, demands, made):
    span, methods = range(hour, hour + 1), set()
    stored = marginal_prices(span).get(hour)
    expect(stored, "An hour that has its demand has a price", label(hour))
    for (minute, demand), cents, its in zip(demands.items(), stored, made, strict=True):
        price, method = _minute_price(world, minute, demand, its, dollars(cents))
        expect(
            (dollars(cents), its.method) == (price, method),
            "A minute's price says how it was made",
            (minute % 60, price, method, its),
        )
        methods.add(method)
    world.model.prices[hour] = price = money.mean(dollars(each) for each in stored)
    method, found = max(methods, key=METHODS.index), (dollars(pool_prices(span)[hour]), price_methods(span)[hour])
    expect(found == (price, method), "A pool price is the mean of its minutes, and says how it was made", found)
    world.tally[f"hour: {method}"] += 1


def _minute_price(world, minute, demand, made, price):
    """Return what a minute's price should be, and its method. One that nobody looked at is checked as a dispatch."""
    model = world.model
    first, is_shed, facts = model.suspension(minute), model.is_shed(minute), model.facts[minute]
    if first is not None:
        return SHED_PRICE if is_shed else money.suspension_price(model, first, minute // 60), "administered"
    if minute in world.looked:
        return SHED_PRICE if is_shed else world.rounds[world.looked[minute]].price, "dispatched"
    if is_shed:
        return SHED_PRICE, made.method
    facts = facts._replace(demand=demand)
    if made.working_id is None:
        standing = world.rounds[made.round_id]
        expect(standing.parts == model.in_force[minute], "A minute is dispatched only by its own hour's round", made)
        check_dispatch(facts, standing)
        return standing.price, "dispatched"
    _, parts, shed, curtailed = content_of(Working.objects.get(pk=made.working_id))["plan"]
    cleared = check_dispatch(facts, _plain(world, parts, price, mwh(shed + curtailed)), is_issued=False)
    if model.facts.get(minute - 1) != model.facts[minute]:
        check_causes(facts, cleared, _explained(world, minute))
    return price, "worked out again"


def settle_the_day(world):
    """Load the meters' readings, settle each date, and compare every line but the trading charge with the model's."""
    model, dates = world.model, dates_of(world.hours)
    rows = (
        f"{asset.who},{code},{label(hour)},{money.volume(model, code, hour) if hour in world.hours else 0}"
        for code, asset in ASSETS.items()
        for hour in range(first_hour(min(dates)), first_hour(max(dates) + DAY))
        if code not in INTERCHANGE
    )
    world.load("volumes", "participant,asset,date,he,mwh", rows)
    for day, hours in dates.items():
        run = world.insist(settle, world.staff["settlement"], period=Period.of(day), first_date=day, last_date=day)
        expect(not run.is_refused, "The day can be settled", (run.blockers, run.gaps))
        lines = run.lines.exclude(code="trading_charge").values_list("holding__asset__code", "code")
        paid = {(asset, code): total for asset, code, total in lines.annotate(total=Sum("amount")) if total}
        owed = money.amounts(model, hours)
        wrong = {key: (paid.get(key), owed.get(key)) for key in {*paid, *owed} if paid.get(key) != owed.get(key)}
        expect(not wrong, "What is paid agrees with what was dispatched and scheduled", wrong)
        world.tally.update(f"line: {code}" for _, code in paid)
