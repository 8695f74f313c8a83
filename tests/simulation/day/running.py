"""Living a day. In each minute come its steps, then its readings, and then the scheduler if it has cause to look."""

from datetime import timedelta
from decimal import Decimal

from iso_core.intervals import start_of, start_of_minute
from iso_core.jobs.dispatch_worker import HEARTBEAT
from iso_core.jobs.models import Schedule
from iso_core.jobs.schedules import run_due
from markets.dispatch.alarms import watch
from markets.dispatch.operations import enter_demand, issue_dispatches, set_following
from markets.dispatch.workings import vouch_for
from markets.facilities.operations import enter_telemetry
from tests.simulation.day import acts, checks, emergencies, opening
from tests.simulation.day.days import ACTS
from tests.simulation.day.market import ASSETS, FARMS, usual_demand, usual_potential
from tests.simulation.day.world import DayWorld
from tests.simulation.hours import DAY, day_of, first_hour
from tests.simulation.playing import play_out

_ACTS = {name: getattr(acts, name, None) or getattr(emergencies, name) for name in ACTS}
READ_EVERY = 15  # minutes


def play(day, folder, move_clock):
    """Live through a day, and undo all that it stored."""
    return play_out(DayWorld(day.span, folder, move_clock), _live, day)


def _live(world, day):
    hours = world.hours
    opening.open_market(world)
    world.move_to(start_of(hours.start))
    opening.load_the_days_before(world)
    world.insist(set_following, world.staff["controller"], is_on=True)
    for step in day.steps:
        world.plan_at(start_of_minute(hours.start * 60 + step.when), _ACTS[step.act], **step.terms)
    seen = None
    for minute in range(hours.start * 60, hours.stop * 60):
        seen = _live_minute(world, minute, seen)
    _move_to(world, hours.stop * 60, 30)
    world.insist(set_following, world.staff["controller"], is_on=False)
    run_due(now=world.now)
    checks.check_hours(world)
    rest = range(hours.start, first_hour(day_of(hours[-1]) + DAY))
    world.move_to(start_of(rest.stop) + timedelta(hours=9))
    opening.load_past_prices(world, [hour for hour in rest if hour not in world.model.prices])
    checks.settle_the_day(world)


def _move_to(world, minute, second):
    world.move_to(start_of_minute(minute) + timedelta(seconds=second))


def _live_minute(world, minute, seen):
    """Live a minute, and return its state. If that is the one last `seen`, and nobody acts, the scheduler rests."""
    model, has_acted = world.model, False
    for _ in world.steps_before(start_of_minute(minute + 1)):
        has_acted = True
        world.listen()
    _move_to(world, minute, 24)
    has_acted |= emergencies.work_the_checklists(world)
    _move_to(world, minute, 27)
    if world.is_reading_due or minute % READ_EVERY == 0:
        _read_the_feeds(world)
    is_issued = world.is_issuing_by_hand and _issue_by_hand(world)
    is_working = not world.spell("workers stopped")
    is_eventful = has_acted or minute % READ_EVERY == 0 or _state(world) != seen
    if is_eventful and is_working:
        _tick(world)
    facts, faults, _ = state = _state(world)
    is_following = is_working and facts.demand is not None and not facts.is_suspended
    if is_issued or (is_following and is_eventful):
        checks.after_look(world, facts)
    elif is_following and world.hour % 6:
        # A look would find nothing new, and costs far more than noting that. Other hours leave it to their closing.
        vouch_for(world.round, world.now)
        world.looked[minute] = world.round.pk
    if is_eventful:
        if not is_working:
            watch(now=world.now)  # as the console does
        checks.check_alarms(world, faults)
    model.end_minute(minute, _paid_parts(world))
    return state


def _state(world):
    model, minute = world.model, world.minute
    faults, is_stopped = model.faults(minute), world.spell("workers stopped")
    facts = model.facts_at(minute)
    if world.has_dispatch_worker and (is_stopped or world.spell("dispatch worker stopped")):
        faults.add("worker_down")
    is_suspended = any(end >= minute - 5 for _, end in model.suspensions)
    is_of_last_hour = world.round and world.round.minute // 60 < world.hour and minute % 60 > 5
    if not is_suspended and (is_of_last_hour or (is_stopped and minute - world.ticked_at > 5)):
        faults.add("round_stale")
    return facts, faults, is_stopped


def _paid_parts(world):
    """Return the parts of the round on which this minute is paid. A round ends with its hour, or at a suspension."""
    made = world.round.minute if world.round else 0
    is_ended = world.model.suspension(world.minute) or any(end > made for _, end in world.model.suspensions)
    return {} if made // 60 != world.hour or is_ended else world.rounds[world.round.pk].parts


def _read_the_feeds(world):
    model, minute, controller = world.model, world.minute, world.staff["controller"]
    world.is_reading_due = False
    if not world.spell("demand silent"):
        mw = round(
            usual_demand(minute) * world.spell("demand moved", 100) * world.spell("demand misread", 100) / 10_000, 4
        )
        world.insist(enter_demand, controller, mw=mw)
        model.read_demand(minute, mw)
    for code in (each for each in FARMS if not world.spell(f"{each} silent")):
        potential = world.spell(f"{code} weather", usual_potential(code, minute))
        read = {"output": min(potential, model.sent.get(code, Decimal(0))), "potential": potential}
        if wrong := world.spell(f"{code} misread"):
            read[wrong] = Decimal(ASSETS[code].maximum * 10)
        world.insist(
            enter_telemetry, controller, asset=world.held[code], mw=read["output"], potential_mw=read["potential"]
        )
        model.telemetry[code] = minute, read["output"], read["potential"]
        if read["potential"] <= ASSETS[code].maximum + max(Decimal(ASSETS[code].maximum) / 10, 5):
            model.potentials[code] = minute, read["potential"]


def _issue_by_hand(world):
    """Issue what the console proposes, which confirms a reading that is held, and say whether that was done."""
    world.is_issuing_by_hand = False
    if not world.control(issue_dispatches):
        return False
    if "demand_held" in world.model.faults(world.minute):
        world.model.decide("trusted")
    world.listen()
    checks.take_rounds(world, world.model.facts_at(world.minute))
    return True


def _tick(world):
    """Run all that is due. If that sends out a limit or a directive, the next look follows seconds later."""
    for second in (30, 41, 52):
        _move_to(world, world.minute, second)
        if not world.spell("dispatch worker stopped"):
            Schedule.objects.update_or_create(name=HEARTBEAT, defaults={"due_at": world.now, "last_run_at": world.now})
            world.has_dispatch_worker = True
        before = world.model.facts_at(world.minute)
        run_due(now=world.now)
        world.listen()
        checks.take_rounds(world, before)
        if world.model.facts_at(world.minute).outline == before.outline:
            break
    world.ticked_at = world.minute
    checks.after_tick(world)
    checks.check_hours(world)
