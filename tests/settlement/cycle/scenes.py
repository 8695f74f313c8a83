"""Steps that the calendar's tests share. The small market trades 10 MWh an hour at $50."""

from datetime import time

from iso_core.business_days.rules import BusinessCalendar
from iso_core.deadlines.queries import work_queue
from iso_core.intervals import at_local
from settlement.cycle.models import Preparation
from settlement.cycle.operations import approve_finals, run_calendar
from settlement.statements.models import Issue
from tests.market import FEBRUARY, RATES, issue, load_month, prices, volumes

MARCH, APRIL, JUNE, JULY, AUGUST = (FEBRUARY.shifted(months) for months in (1, 2, 4, 5, 6))


def day(period, number):
    """Noon on a business day after the period."""
    return at_local(BusinessCalendar().after(period.last_date, number), time(12))


def tick(period, number):
    run_calendar(now=day(period, number))


def approve(actor, period):
    digest = Preparation.objects.get(period=period).digest
    approve_finals(actor=actor, now=day(period, 12), period=period, seen_digest=digest)


def through_finals(people, period):
    """Have the scheduler prepare and issue a period's finals, and return their issue if it did."""
    tick(period, 12)
    approve(people.approver, period)
    tick(period, 15)
    return Issue.objects.filter(period=period, kind="final").first()


def bill_quiet_month(load, period):
    load_month(load, period)
    return issue(period, now=day(period, 15))


def load_february_with_a_gap(load):
    """GEN1 has no reading for the first two hours."""
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours[2:], {"GENCO,GEN1": 10}), volumes(FEBRUARY.hours, {"RETAIL,LOAD1": 10}))


def kinds(period):
    return list(Issue.objects.filter(period=period).order_by("id").values_list("kind", flat=True))


def queued(actor, key):
    return [each.subject for each in work_queue(actor).filter(key=key)]
