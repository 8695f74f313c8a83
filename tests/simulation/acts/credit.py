"""Security, demands for it, and adverse changes."""

from decimal import Decimal

from settlement.credit.models import Security
from settlement.credit.operations import demands, reviews, securities
from tests.simulation.acts.cash import pay
from tests.simulation.acts.moves import carry_on, make
from tests.simulation.model import rounded
from tests.simulation.world import REFUSED

LETTER = {"form": "letter_of_credit", "issuer": "Example Bank", "issuer_agency": "S&P", "issuer_rating": "AA"}


def post_security(world, who, cash, amount, days, wait):
    letter = LETTER | {"reference": f"LC {next(world.serial)}", "expiry_date": world.day(days)}
    terms = {"form": "cash"} if cash else letter
    case = world.attempt(securities.submit_security, world.member(who), amount=Decimal(amount), **terms)
    if cash and case is not REFUSED:
        pay(world, who, case.amount, case.number, world.today, "deposit")
    carry_on(world, case, wait, "accept")


def _held(world, who, pick):
    held = list(Security.objects.filter(organisation=world.member(who).organisation, state="held").order_by("id"))
    return held[pick % len(held)] if held else None


def amend_security(world, who, pick, percent, days, wait):
    """Ask to renew, raise or reduce a security. More cash is sent with the request."""
    if case := _held(world, who, pick):
        amount = rounded(case.amount * percent / 100)
        if make(world, case.number, "amend", new_amount=str(amount), new_expiry_date=str(world.day(days))):
            if case.is_cash and amount > case.amount:
                pay(world, who, amount - case.amount, case.number, world.today, "deposit")
            carry_on(world, case, wait, "allow", "disallow")


def release_security(world, who, pick):
    if case := _held(world, who, pick):
        make(world, case.number, "release")


def demand_security(world, who, amount, prepayment):
    terms = {"ground": "review", "amount": Decimal(amount), "is_prepayment": prepayment, "note": "On review."}
    world.attempt(demands.demand, world.staff["credit"], organisation=world.member(who).organisation, **terms)


def report_adverse_change(world, who):
    world.attempt(reviews.report_change, world.member(who), description="A downgrade.", known_date=world.today)
