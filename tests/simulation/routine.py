"""How the market opens, what an ordinary month brings, and how its affairs are put in order at the end."""

from iso_core.accounts.models import Organisation
from iso_core.business_days.rules import BusinessCalendar
from iso_core.cases.models import Case
from registration.participants.models import Participant
from settlement.payouts import bank_details
from tests.simulation.acts import calendar, cash, credit, data, moves, register
from tests.simulation.histories import FOUNDERS
from tests.simulation.hours import DAY, month_after
from tests.simulation.world import expect

AT_REST = {("security", "held"), ("application", "draft")}
# Staff try these in turn to be done with a case. Ending a registration just to close a case would prove nothing.
CLOSING = ("reinstate", "close", "clear", "meet", "accept", "withdraw", "drop", "disallow", "reject", "complete")


def open_market(world):
    world.hire_staff()
    world.model.kinds = {asset: kind for asset, _, kind in data.ASSET_LIST}
    world.model.record("opening", world.hour, *((who, asset, world.today, True) for asset, who, _ in data.ASSET_LIST))
    data.reload_asset_list(world)
    for name, value in (("trading_charge", "0.5"), ("prime_percent", "4"), ("bank_rate_percent", "2.25")):
        data.set_rate(world, name, month_after(world.today, -12), value)
    data.send_prices(world, data.true_prices(month_after(world.today, -1)))  # credit needs an estimated price
    for who in FOUNDERS:
        world.welcome(who, Participant.objects.get(code=who).organisation)
        credit.post_security(world, who, who == "MILL", 300_000 if who == "MILL" else 2_000_000, 600, wait=0)
    world.welcome("NEWCO", Organisation.objects.create(name=data.name_of("NEWCO")))
    for who in FOUNDERS:
        give_bank_details(world, who)


def give_bank_details(world, who):
    account = {"holder": data.name_of(who), "institution": "998", "transit": "12345"}
    number = str(10**8 + next(world.serial))
    details = world.insist(bank_details.give_details, world.member(who), account=number, **account)
    world.insist(bank_details.approve_details, world.staff["settlement"], details=details)


def plan_month(world, month):
    """Plan a month's files, statements and payments, on their business days after it."""

    def on(business_day, hour, act, *terms):
        world.plan(BusinessCalendar().after(month_after(month) - DAY, business_day), hour, act, *terms)

    on(1, 9, register.keep_the_market_going)
    on(2, 8, data.send_files, month)
    on(12, 10, calendar.tick)
    on(15, 10, calendar.tick)
    on(20, 15, cash.run_payments)


def calm_down(world):
    """Send whatever is missing, pay whatever is owed, and close the cases. From now on the data is still."""
    world.hasten(cash.put_right, cash.void)  # either can reopen a debt, whose interest needs a statement still to come
    world.drop_plans(but=(cash.pay, cash.bounce))
    world.is_calm, world.spoiled, world.scheduler_off_until, world.habits = True, None, world.today, {}
    close_cases(world)
    month = world.first_month
    while month < month_after(world.today, -1):
        if not (world.model.can_settle(month) and world.model.has_readings(month)):
            data.send_readings(world, data.true_readings(world, month))
            data.send_prices(world, {} if world.model.is_priced(month) else data.true_prices(month))
        month = month_after(month)


def close_cases(world):
    cash.pay_all_that_is_owed(world)
    for case in Case.objects.filter(closed_at=None).order_by("id"):
        for name in () if (case.kind, case.state) in AT_REST else CLOSING:
            moves.make(world, case.number, name)


def close_the_last_cases(world):
    """See that no case is stuck. Only a leaver may still have to wait, for its last day or its last statement."""
    close_cases(world)
    for case in Case.objects.filter(closed_at=None):
        is_leaving = case.kind == "termination" and case.specific.last_date >= month_after(world.today, -6)
        is_done = (case.kind, case.state) in AT_REST or is_leaving
        expect(is_done, "Every case can be closed", f"{case} is {case.state}: {world.log[-6:]}")
