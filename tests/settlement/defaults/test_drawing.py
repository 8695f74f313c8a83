"""What can be drawn from cash security, what a drawing pays, and putting it back (103.7(5) and (6))."""

from decimal import Decimal

from iso_core.audit.operations import change
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import watch_deadlines
from iso_core.errors import Refusal
from settlement.credit.models import Deposit, SecurityDemand
from settlement.credit.operations import finding, securities
from settlement.credit.operations.deposits import look_after_deposits
from settlement.defaults import drawing
from settlement.defaults.charges import watch_payments
from settlement.defaults.queries import securities_to_draw
from settlement.ledger.corrections import record_void
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.queries import collateral_held
from tests.conftest import on
from tests.market import FEBRUARY
from tests.settlement.checks import fresh, refused, undone
from tests.settlement.credit.example import held
from tests.settlement.defaults.choosing import CENT, NOW, choose, collateral, money, moves, overdue, said
from tests.settlement.defaults.scenes import account, assert_sound, bill_pending, net, paid, seconded
from tests.settlement.defaults.test_remedies import cash
from tests.settlement.ledger.books import owe


def test_103_7_5_cash_that_was_only_promised_pays_no_debt_unless_an_approver_has_vouched_for_it(people, small):
    security = held(people, people.retail, Decimal("0.001"))
    with refused("conflict", "The ledger holds no cash for it"):
        choose(people, "realise", small, security=security)
    assert (account("bank"), fresh(small).outstanding) == (0, 36_500)
    unaccepted = securities.submit_security(actor=people.retail, now=NOW, form="cash", amount=Decimal(7))
    for other in (unaccepted, held(people, people.genco, 1)):
        with refused("conflict", r"for LS-000001\.$"):
            choose(people, "realise", small, security=other)
    finding.excuse(actor=seconded(people, people.credit), now=NOW, row=Deposit.of(security), reason="In opening funds")
    choose(people, "realise", small, security=security)
    assert fresh(small).outstanding == 35_500


def test_an_old_deposit_is_drawn_once_without_a_promised_increase_and_again_if_the_drawing_is_void(people, small):
    security = cash(people, people.retail, 1000)
    securities.amend(actor=people.retail, now=NOW, case=security, new_amount=Decimal(1500), new_expiry_date=None)
    securities.allow_change(actor=people.credit, now=NOW, case=security)
    choose(people, "realise", small, security=security)
    look_after_deposits(people.credit, NOW)
    assert (fresh(security).amount, securities_to_draw(small.organisation)) == (500, {})
    record_void(actor=people.settlement, now=NOW, payment=Payment.objects.get(), reason="A slip")
    assert securities_to_draw(small.organisation) == {security: 1000}


def test_only_a_standing_receipt_of_the_debtor_s_or_nobody_s_that_names_no_debt_looks_like_its_deposit(people, small):
    security, own = cash(people, people.retail, 1000), {"organisation": small.organisation}
    change(security, reference="DEP-77")
    owe(people.genco, 2, 5)

    def is_deposit(amount=1000, **terms):
        with undone():
            change(money(people, "W", amount, **own), **terms)
            try:
                drawing.require_deposit_held_apart(security)
            except Refusal as refusal:
                return refusal.code == "deposit_on_account"
            return False

    assert all([is_deposit(), is_deposit(5, memo="DEP-77"), is_deposit(memo="LS-000002")])
    assert not any([is_deposit(999), is_deposit(memo="LS-000001"), is_deposit(memo="DEP-77", pays="LS-000001")])
    assert not any([is_deposit(kind="realised"), is_deposit(status="returned"), is_deposit(held_for="SE-000099")])
    assert not is_deposit(organisation=people.genco.organisation)
    money(people, "First", 1000, **own), money(people, "Second", 1000, **own)
    with refused("deposit_on_account", "First"):
        choose(people, "realise", small, security=security)


def test_103_7_5_a_drawing_pays_its_invoice_and_billed_charges_but_no_energy_that_is_not_due(people, load, pool):
    security = collateral(people, 100_000)
    watch_payments(now=on("2025-04-01"))  # March's interest is raised
    march = bill_pending(load, consumed="1").statements.get(participant_code="RETAIL").number
    statement = OpenItem.objects.get(reference=march)
    assert drawing.charges_not_yet_due(pool) == {statement: 40 + 20}
    choose(people, "realise", pool, "2025-04-23", security=security)
    assert (pool.state, collateral_held(security.number)) == ("paid", 100_000 - 36_500 - 270 - 20)
    assert (fresh(statement).outstanding, drawing.charges_not_yet_due(pool)) == (statement.amount - 60, {statement: 0})
    with refused("conflict", "nothing is left to pay"):
        choose(people, "realise", pool, "2025-04-23", security=security)


def test_charges_on_two_statements_are_each_drawn_once_with_their_tax_whatever_the_debtor_has_paid(people, load, pool):
    security, statements = collateral(people, 100_000), []
    paid(people, 36_500, "2025-03-31")  # $40 of interest, and a late charge of $20
    for months, cost in ((1, 100), (2, 200)):
        choose(people, "add_costs", pool, amount=Decimal(cost))
        issued = bill_pending(load, FEBRUARY.shifted(months), "2025-05-01", consumed="1")
        statements.append(OpenItem.objects.get(reference=issued.statements.get(participant_code="RETAIL").number))
    money(people, "Own", 7, payer="RETAIL")
    assert list(drawing.charges_not_yet_due(pool).items()) == list(zip(statements, [165, 210], strict=True))
    with undone():
        choose(people, "realise", pool, "2025-05-01", security=collateral(people, 200))
        assert list(drawing.charges_not_yet_due(pool).values()) == [0, 175]
    choose(people, "realise", pool, "2025-05-01", security=security)
    assert (security.amount, list(drawing.charges_not_yet_due(pool).values())) == (100_000 - 375, [0, 0])


def test_103_7_5_a_drawing_reaches_interest_with_its_first_cent_beyond_the_debts(people, small):
    with undone():
        choose(people, "realise", small, security=collateral(people, 36_500))
        assert (small.state, small.interest, small.debts.count()) == ("paid", 180, 1)
    security = collateral(people, 36_500 + CENT)
    choose(people, "realise", small, security=security)
    assert net() == {("RETAIL", "interest"): 180 - CENT, ("RETAIL", "late_charge"): 20}
    assert said(small, "realise") == [
        f"$36,500.01 of {security} went toward LS-000001, DI-000001.",
        OpenItem.objects.get(reference="DI-000001", amount=CENT).description,
        "So",
    ]
    assert (small.state, security.state) == ("paid", "realised")


def test_what_the_iso_owes_is_set_off_before_security_is_drawn(people, small):
    owe(people.retail, 2, -36_500, due="2025-04-29")
    security = collateral(people, 1000)
    with refused("conflict", "nothing is left to pay"):
        choose(people, "realise", small, security=security)


def test_103_7_6_a_demand_to_restore_falls_with_the_default_and_was_never_missed(people, small):
    choose(people, "realise", small, "2025-04-01", security=collateral(people, 250_000), restore=True)
    watch_deadlines(now=on("2025-04-07"))
    demand = SecurityDemand.objects.get()
    with undone():
        paid(people, 36_500, "2025-03-31", entered="2025-04-07")
        assert fresh(demand).state == "defaulted"
    paid(people, 36_500, "2025-03-28", entered="2025-04-07")
    assert (fresh(small).state, fresh(demand).state) == ("mistaken", "withdrawn")
    assert not Deadline.objects.filter(subject=demand.number).exclude(missed_at=None).exists()


def test_only_the_default_s_own_unneeded_cash_goes_back_and_it_meets_the_demand_for_it(people, small):
    other, others = overdue(people.genco, 2, 10), collateral(people, 10, people.genco)
    choose(people, "realise", other, security=others)
    paid(people, 10, "2025-03-31", entered="2025-04-14", payer="GENCO")
    needed, first, second = (collateral(people, dollars) for dollars in (100, 200, CENT))
    choose(people, "realise", small, "2025-04-11", security=needed)
    choose(people, "realise", small, security=first, restore=True)
    choose(people, "realise", small, security=second)
    with refused("conflict", "does not apply"):
        choose(people, "give_back", small)
    money(people, "Most", 36_400, "2025-04-01", payer="RETAIL")
    with undone(), refused("security_released"):
        change(second, state="released")
        choose(people, "give_back", small)
    choose(people, "give_back", small)
    assert [collateral_held(each.number) for each in (needed, first, second, others)] == [0, 200, CENT, 0]
    assert [(fresh(each).state, fresh(each).amount) for each in (needed, first)] == [("realised", 0), ("held", 200)]
    notes = small.events.last().text.splitlines()
    assert [note.split()[0] for note in notes] == ["$200.00", "$0.01"]
    assert (first.events.last().text, moves(small)[-1]) == (notes[0], "give_back")
    assert SecurityDemand.objects.get().state == "met"
    assert_sound()
