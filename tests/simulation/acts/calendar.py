"""The scheduler, and the staff who answer what its calendar asks of them."""

from datetime import time, timedelta

from iso_core.business_days.rules import BusinessCalendar
from iso_core.intervals import Period, at_local
from iso_core.jobs.models import Schedule
from iso_core.jobs.schedules import run_due
from settlement.cycle import operations
from settlement.cycle.models import Blockage, Preparation
from settlement.cycle.queries import unissued_periods, waiting_imbalances
from settlement.runs.operations import settle
from tests.simulation import checks
from tests.simulation.hours import DAY, month_after
from tests.simulation.world import REFUSED

# The small market has no offers, tariff services, agents, mail server or bank feed. This work has little bearing on
# it, and would double the time of a history, so it runs only at the last tick. The mail is never sent.
BESIDE_THE_POINT = (
    *("follow demand", "close hours", "forecast prices", "schedule interchange", "end outages", "assess adequacy"),
    *("clear reserve sessions", "limit wind and solar", "monitor compliance", "follow cost claims"),
    *(
        "run the tariff calendar",
        "apply capacity changes",
        "draft statements of account",
        "look for unserved interchange",
        "pass on directives",
        "keep standby reserve",
    ),
    *("send waiting e-mail", "send invitations", "warn of unreadable secrets", "print statements"),
    *("forget sent forms", "forget idempotency keys", "resend waiting jobs", "expire agents", "expire waivers"),
    *("remind of an open month", "chase what the bank has not shown", "watch payments out", "report held items"),
    *("watch balances brought forward", "expire uploads", "lapse transfers to the suspended"),
)


def put_off_other_work(until):
    days = dict.fromkeys(BESIDE_THE_POINT, until) | {"send e-mail": until + DAY}
    Schedule.objects.bulk_create(Schedule(name=name, due_at=at_local(day, time())) for name, day in days.items())


def stop_the_scheduler(world, days):
    if world.model.month_gst:  # before its first statements, the product cannot know which month is the first
        world.scheduler_off_until = max(world.scheduler_off_until, world.day(days))
        world.plan(world.scheduler_off_until, 10, tick)


def tick(world):
    """Run all that is due, and check it. If staff then free a month that is late, the next tick follows at once."""
    if world.today < world.scheduler_off_until:
        return
    run_due(now=world.now)
    checks.after_tick(world)
    has_acted = any([*_accept_gaps(world), *_accept_imbalances(world), *_approve(world)])
    due = (BusinessCalendar().settlement_dates(period).final for period in unissued_periods(world.today))
    if has_acted and any(day <= world.today for day in due):
        world.now += timedelta(minutes=10)
        world.plan(world.today, 0, tick)


def _accept_gaps(world):
    """Accept the gaps that hold up a statement. Those of a post-final correction are left to wait."""
    model = world.model
    for blockage in Blockage.objects.order_by("period"):
        world.log.append(f"    {blockage.period} is blocked: {blockage.reasons}")
        for month in (month_after(blockage.period.first_date, -ago) for ago in (0, 2, 4)):
            if model.is_priced(month) and not model.can_settle(month):
                world.insist(settle, world.staff["settlement"], period=Period.of(month), accept_gaps=True)
                model.accepted_gaps |= model.gaps(month)
                yield True


def _accept_imbalances(world):
    for each in waiting_imbalances():
        world.insist(operations.accept_imbalance, world.staff["settlement"], period=each.period, reason="As metered.")
        yield True


def _approve(world):
    for each in Preparation.objects.filter(approved_at=None).order_by("period"):
        terms = {"period": each.period, "seen_digest": each.digest}
        yield world.attempt(operations.approve_finals, world.staff["approver"], **terms) is not REFUSED
