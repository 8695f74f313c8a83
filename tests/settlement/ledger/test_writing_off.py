"""Settling a debt from cash collateral, or by writing it off."""

from decimal import Decimal

from settlement.ledger import offsetting, queries
from settlement.ledger.journals import Entry, post
from settlement.ledger.models import Account, Journal, Payment
from tests.conftest import SYSTEM, on
from tests.settlement.checks import audited, fresh, locks, refused
from tests.settlement.ledger.books import NOW, outstanding, owe, posted, receive

CENT, LATER = Decimal("0.01"), on("2025-05-01")


def hold(who, account, amount):
    amounts = {Account.BANK: Decimal(amount), account: -Decimal(amount)}
    post(NOW, Entry(NOW.date(), "Deposit", "A deposit", who.organisation, amounts))


def test_103_7_5_up_to_the_cash_held_for_a_security_is_drawn_toward_the_debts_that_it_is_for(people):
    retail = people.retail.organisation
    hold(people.retail, "collateral:SE-2", 5)
    hold(people.retail, "collateral:SE-1", 60)
    hold(people.genco, "collateral:SE-3", 7)
    hold(people.retail, "revenue:SE-1", 9)
    owe(people.retail, 1, 100)
    newer = owe(people.retail, 2, 50, "2025-04-01")
    assert list(queries.collateral_by_security(retail).items()) == [("SE-1", 60), ("SE-2", 5)]

    def draw(amount):
        return offsetting.draw_collateral(SYSTEM, NOW, retail, "SE-1", Decimal(amount), pays=[newer])

    for amount in (0, "60.01"):
        with refused("conflict", r"Only \$60\.00 is held"):
            draw(amount)
    assert locks(lambda: draw(CENT))[0] == "ledger"
    payment = draw("59.99")
    assert (payment.kind, payment.unapplied, outstanding()) == ("collateral", 0, [90, 0])
    assert posted("CD-000001") == [("collateral", CENT), ("participants", -CENT)]
    assert (queries.collateral_by_security(retail), queries.balance(retail)) == ({"SE-2": 5}, 90)
    assert audited("payment.collateral_drawn") == [retail] * 2


def test_up_to_what_is_outstanding_on_a_debt_is_written_off_and_no_older_debt_is_touched(people):
    owe(people.retail, 1, 7, "2025-03-27")
    debt = owe(people.retail, 2, 100)
    receive(people, "A", 40, memo="LS-000002")
    for amount in ("60.01", 0):
        with refused("conflict", r"Only \$60\.00 is outstanding"):
            offsetting.write_off(SYSTEM, NOW, debt, Decimal(amount))
    assert locks(lambda: offsetting.write_off(SYSTEM, NOW, debt, CENT))[0] == "ledger"
    offsetting.write_off(SYSTEM, NOW, debt, Decimal("59.99"))
    assert (debt.outstanding, outstanding()) == (0, [7, 0])
    assert posted("WO-000001") == [("bad_debts", CENT), ("participants", -CENT)]
    assert audited("payment.written_off") == [debt.organisation] * 2


def test_undoing_a_write_off_credits_the_account_that_was_charged_with_what_was_not_recovered(people):
    debt = owe(people.retail, 1, 100)
    written_off = offsetting.write_off(SYSTEM, NOW, debt, Decimal(100), Account.DEFAULTS)
    recovery = receive(people, "A", 30)
    assert list(queries.standing_write_offs()) == [written_off]
    assert locks(lambda: offsetting.undo_write_off(SYSTEM, LATER, written_off))[0] == "ledger"
    assert posted("WO-000001")[2:] == [("participants", 30), ("defaults", -30), ("participants", 70), ("defaults", -70)]
    assert (outstanding(), Journal.objects.latest("id").date) == ([70], LATER.date())
    assert (audited("payment.write_off_undone"), list(queries.standing_write_offs())) == ([debt.organisation], [])
    for payment in (written_off, recovery):
        with refused("conflict", "Nothing is written off"):
            offsetting.undo_write_off(SYSTEM, LATER, payment)


def test_a_write_off_of_one_cent_is_recovered_like_any_other(people):
    written_off = offsetting.write_off(SYSTEM, NOW, owe(people.retail, 1, CENT), CENT)
    receive(people, "A", 1)
    assert posted("WO-000001")[2:] == [("participants", CENT), ("bad_debts", -CENT)]
    assert (fresh(written_off).unapplied, Payment.objects.get(reference="A").unapplied) == (0, Decimal("0.99"))
