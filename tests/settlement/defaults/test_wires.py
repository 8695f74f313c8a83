"""Knowing an issuer's wire among the receipts, taking it as the drawing, and following a drawing that is undone."""

from datetime import date
from decimal import Decimal

from iso_core.audit.operations import change
from settlement.credit.models import Deposit, SecurityDemand
from settlement.credit.operations.demands import demand
from settlement.defaults import restoring
from settlement.defaults.wires import likely_wires, possible_wires
from settlement.ledger.models import Payment
from tests.conftest import on
from tests.settlement.checks import fresh, refused, undone
from tests.settlement.defaults.choosing import CENT, NOW, choose, collateral, money, overdue, said
from tests.settlement.defaults.scenes import net
from tests.settlement.defaults.test_realised_money import letter
from tests.settlement.defaults.test_remedies import cash
from tests.settlement.ledger.books import owe


def row(reference, amount=1, day="2025-04-10", **terms):
    """A payment as it would be stored, with no journal."""
    return Payment.objects.create(reference=reference, date=day, amount=amount, unapplied=amount, **terms)


def test_a_wire_is_a_free_receipt_since_the_first_due_date_that_looks_like_the_drawing(people, small):
    security, own, genco = letter(people, 50_000), small.organisation, people.genco.organisation
    possible = [row("Later", day="2025-04-11", organisation=own), row("Split", status="split")]
    possible.append(row("On the day", day="2025-03-28"))
    row("Before", day="2025-03-27"), row("Another's", organisation=genco), row("Held", held_for="SE-000009")
    row("Returned", status="returned"), row("Realised", kind="realised")
    assert list(possible_wires(small)) == possible[::-1]
    overdue(people.retail, 2, 501, due="2025-03-27")  # the dollar on the account goes to it
    assert possible_wires(small).first().reference == "Before"

    def is_likely(amount, drawing=37_200, **terms):
        with undone():
            return row("W", amount, **terms) in likely_wires(small, security, Decimal(50_000), Decimal(drawing))

    # The bare debts are $37,000, and a fee is up to $250.
    assert [is_likely(each) for each in (36_750 - CENT, 36_750, 37_000, 37_200 + CENT)] == [False, True, True, False]
    assert [is_likely(37_100, payer=each) for each in (" retail ", own.name, "A Stranger")] == [False, False, True]
    assert all([is_likely(50_000, payer="RETAIL"), is_likely(37_200, payer="RETAIL"), is_likely(9990, 10_000)])
    assert is_likely(5, organisation=genco, memo="LC-7741")
    assert not is_likely(37_200, organisation=genco)


def test_a_wire_pays_the_debts_and_then_as_much_of_the_charges_as_is_spare(people, small):
    security = letter(people, 36_600)
    owe(people.retail, 2, 1000, due="2025-04-29")
    wire = money(people, "WIRE", 36_600, payer="RETAIL")
    with refused("conflict", "is cash"):
        choose(people, "realise", small, security=collateral(people, 5), receipt=wire)
    stale = fresh(wire)
    stale.amount += 1
    choose(people, "realise", small, security=security, receipt=stale)
    # 14 days' interest, of which the $100 to spare is invoiced.
    assert net() == {("RETAIL", "interest"): 40, ("RETAIL", "late_charge"): 20}
    assert (small.state, small.outstanding, small.drawings.get().payment) == ("paid", 0, wire)
    assert (security.state, said(small, "realise")[-2:]) == ("realised", ["It came on 2025-04-10.", "So"])


def test_a_drawing_that_is_honoured_after_all_is_taken_from_its_own_security_if_enough_is_left(people, small):
    other, security = collateral(people, 5), letter(people, 1000)
    returned_day = date(2025, 4, 11)
    change(security, dishonoured_date=returned_day)
    small.drawings.create(security=other, payment=row("Another's", kind="realised", status="returned"))
    payment = row("WIRE", 1000, kind="realised")
    small.drawings.create(security=security, payment=payment)
    assert restoring.security_behind(payment) == security
    assert restoring.security_behind(row(f"{security}/1", kind="realised")) == security
    assert restoring.security_behind(row(f"{security}/2")) is None
    restoring.follow_drawing(NOW, row("Nobody's", kind="realised"))
    with undone():
        restoring.follow_drawing(NOW, payment)
        assert (fresh(security).amount, fresh(security).dishonoured_date) == (0, None)
    with undone():
        small.drawings.create(security=security, payment=row("Second", kind="realised", status="returned"))
        restoring.follow_drawing(NOW, payment)
        assert fresh(security).dishonoured_date == returned_day
    change(security, amount=1000 - CENT)
    with refused("conflict", "Undo that first"):
        restoring.follow_drawing(NOW, payment)


def test_a_void_drawing_withdraws_only_the_newest_demand_to_restore_that_much_since(people, small):
    security = letter(people, 1000)
    payment = row(f"{security}/1", 1000, date(2025, 4, 14), kind="realised", status="voided")

    def demanded(who=people.retail, ground="restore", amount=1000, now=NOW):
        terms = {"organisation": who.organisation, "ground": ground, "amount": Decimal(amount)}
        return demand(actor=people.credit, now=now, note="So", **terms)

    def withdrawn():
        restoring.follow_drawing(NOW, payment)
        return list(SecurityDemand.objects.filter(state="withdrawn"))

    demanded(now=on("2025-04-13"))
    assert withdrawn() == []
    own = demanded()
    demanded(people.genco), demanded(ground="review"), demanded(amount=999)
    change(demanded(), state="met")
    assert withdrawn() == [own]


def test_a_drawing_on_cash_can_be_undone_for_as_long_as_the_others_account_for_what_was_found(people, small):
    security = cash(people, people.retail, 1000)
    drawn = [row(f"{security}/{n}", n * 100, kind="realised", organisation=small.organisation) for n in (1, 2)]
    for found, reasons in ((200, 0), (200 + CENT, 1)):
        Deposit.objects.update(realised_found=found)
        assert len(restoring.deposit_found_since(drawn[0], [])) == reasons


def test_103_7_5_a_wire_that_pays_one_of_two_debts_leaves_the_default_overdue(people, small):
    overdue(people.retail, 2, 100, due="2025-03-27")
    choose(people, "realise", small, security=letter(people, 1000), receipt=money(people, "WIRE", 150))
    assert (small.state, small.outstanding, small.debts.count()) == ("overdue", 36_450, 2)
    assert small.late_charge == Decimal("20.05")  # two days at 10% on each debt


def test_103_7_5_a_receipt_split_among_other_participants_is_not_the_debtor_s_wire(people, small):
    """An agent paid for GENCO and TRADER on the due date, so neither owes interest (103.7(2)(1))."""
    owe(people.genco, 2, 18_250), owe(people.trader, 3, 18_250)
    agents = money(people, "AGENT", 36_500, "2025-03-28", payer="An Agent Inc.", memo="LS-000002 LS-000003")
    security = letter(people, 36_500)
    with refused("conflict", "unmatched or on the debtor's account"):
        choose(people, "realise", small, security=security, receipt=agents)
    choose(people, "realise", small, security=security)
    assert (fresh(agents).status, {whose for whose, _ in net()}) == ("split", {"RETAIL"})


def test_a_split_receipt_can_be_a_wire_only_if_each_standing_part_is_unmatched_or_free_on_the_account(people, small):
    whole, own, genco = row("Whole", status="split"), small.organisation, people.genco.organisation
    row("Unmatched", kind="part", origin=whole), row("Own", kind="part", origin=whole, organisation=own)
    row("Former", kind="part", origin=whole, organisation=genco, status="voided")
    assert list(possible_wires(small)) == [whole]
    for terms in ({"organisation": genco}, {"organisation": own, "held_for": "SE-000009"}):
        with undone():
            row("Taken", kind="part", origin=whole, **terms)
            assert not possible_wires(small)
