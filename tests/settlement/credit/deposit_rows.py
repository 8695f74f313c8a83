"""Small securities, demands and receipts, stored directly. Today is Thursday 10 April 2025."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.cases.operations import open_case
from iso_core.deadlines.operations import open_deadlines
from settlement.credit.models import Deposit, Security, SecurityDemand
from settlement.credit.operations import securities
from settlement.credit.workflows import DEMAND, SECURITY
from settlement.ledger.journals import Entry, post
from settlement.ledger.models import Payment
from tests.conftest import SYSTEM, on
from tests.settlement.credit.cash import amend
from tests.settlement.ledger.books import NOW, receive

CENT, TODAY = Decimal("0.01"), "2025-04-10"


def security(who, state="held", amount=100, form="cash", **terms):
    """Store a security in a state, with no deposit."""
    case = Security(organisation=who.organisation, title="Security", form=form, amount=Decimal(amount), **terms)
    open_case(SYSTEM, NOW, SECURITY, case, state=state)
    change(case, closed_at=NOW if case.standing.closed else None)
    return case


def cash(who, state="held", amount=100, held=0, terms=None, **deposit):
    """Store a cash security, of which the ledger holds `held`. Other keywords are the fields of its `Deposit`."""
    case = security(who, state, amount, **terms or {})
    Deposit.objects.create(case_id=case.pk, **deposit)
    if held:
        hold(who, case, held)
    return case


def hold(who, case, amount):
    amounts = {"bank": Decimal(amount), f"collateral:{case}": -Decimal(amount)}
    post(NOW, Entry(NOW.date(), "Held", "", who.organisation, amounts))


def demanded(who, amount=100, made="2025-03-24", state="sent", closed=None, **terms):
    """Store a demand, by default for prepayment."""
    terms = {"is_prepayment": True, "due_date": date(2025, 4, 30), **terms}
    case = SecurityDemand(organisation=who.organisation, title="Demand", ground="review", amount=amount, **terms)
    open_case(SYSTEM, on(made), DEMAND, case, state=state)
    change(case, closed_at=closed and on(closed))
    return case


def row(reference, amount, who=None, day=TODAY, **fields):
    """Store a payment with no journal, on an actor's account or else unmatched."""
    fields = {"amount": Decimal(amount), "unapplied": Decimal(amount), "date": date.fromisoformat(day), **fields}
    return Payment.objects.create(reference=reference, organisation=who and who.organisation, **fields)


def pay_in(people, case, reference, amount):
    return receive(people, reference, amount, payer="", memo=case.number)


def stray(people, reference, amount, **terms):
    """Post a receipt that nothing matches."""
    return receive(people, reference, amount, payer="Somebody", **terms)


def resize(people, case, amount):
    amend(people, case, amount)
    securities.allow_change(actor=people.credit, now=NOW, case=case)


def seconded(people):
    return replace(people.settlement, seconded_by=people.approver)


def newcomer(member, name="Example Solar Ltd."):
    return Actor.of(member(Organisation.objects.create(name=name), Role.ADMINISTRATOR))


def queued():
    """When the list of missing deposits is due, if it is in the work queue."""
    return [each.due_at for each in open_deadlines("Deposits")]
