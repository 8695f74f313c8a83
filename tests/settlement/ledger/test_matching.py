"""Where a receipt goes by what it says, and which rows it may repeat."""

from datetime import timedelta
from decimal import Decimal

from iso_core.accounts.models import Organisation
from registration.participants.models import Participant
from settlement.ledger.matching import banked_like, clues_in, place_named, places_for, refuse_if_posted
from settlement.ledger.models import Payment
from tests.settlement.checks import refused
from tests.settlement.ledger.books import NOW, owe, receive
from tests.settlement.ledger.receipts import CENT, awaiting, deposit, march, row


def going(amount, payer="", memo="", reference="W"):
    places = places_for(NOW, Payment(reference=reference, amount=Decimal(amount), payer=payer, memo=memo))
    return [
        (each.organisation.known_as, each.amount, each.awaited.number if each.awaited else each.pays) for each in places
    ]


def test_a_memo_decides_unless_the_payer_is_somebody_else(people):
    owe(people.retail, 1, 100, due="2025-04-04"), owe(people.retail, 2, 50), owe(people.genco, 3, 7)
    for payer in ("", "A stranger", "RETAIL"):
        assert going(500, payer, "LS-000001 LS-000002") == [("RETAIL", 500, "LS-000002 LS-000001")]
    assert going(100, "GENCO", "LS-000001") == []
    whole_memo = clues_in(NOW, Payment(amount=1, memo="LS-000001"), "LS-000003")
    assert [each.reference for each in whole_memo.items] == ["LS-000003"]


def test_a_payer_decides_by_its_id_or_by_a_name_that_only_it_has(people):
    for code, name in (("TWIN", "Example Trading LP"), ("DOTS", "...")):
        Participant.objects.create(code=code, organisation=Organisation.objects.create(name=name))
    assert going(5, " retail ") == going(5, "EXAMPLE RETAIL INC") == [("RETAIL", 5, "")]
    assert going(5, "Example Trading LP") == going(5, "") == going(5, "A stranger") == []


def test_several_accounts_are_paid_only_by_exactly_what_they_owe(people):
    owe(people.retail, 1, 100), owe(people.genco, 2, 50), owe(people.trader, 3, -9)
    parts = [("RETAIL", 100, "LS-000001"), ("GENCO", 50, "LS-000002")]
    assert going(150, memo="LS-000001 LS-000002") == going(150, memo="LS-000001 LS-000002 LS-000003") == parts
    assert going("150.01", memo="LS-000001 LS-000002") == []


def test_a_deposit_is_known_by_its_number_or_by_its_bank_reference_with_the_exact_amount(people, monkeypatch):
    awaiting(monkeypatch, deposit(people.retail, "SE-000009", 50, bank_reference=" WIRE7 "))
    assert going(50, memo="SE-000009") == going(50, reference="WIRE7") == [("RETAIL", 50, "SE-000009")]
    assert going(20, memo="SE-000009") == [("RETAIL", 20, "SE-000009")]
    assert going("50.01", memo="SE-000009") == going(20, reference="WIRE7") == going(50) == []


def test_a_payers_exact_amount_is_its_deposit_unless_it_also_owes_that(people, monkeypatch):
    awaiting(monkeypatch, deposit(people.genco, "SE-000008", 50), deposit(people.retail, "SE-000009", 50))
    owe(people.retail, 1, 7), owe(people.trader, 2, 50)
    assert (going(50, "RETAIL"), going(49, "RETAIL")) == ([("RETAIL", 50, "SE-000009")], [("RETAIL", 49, "")])
    owe(people.retail, 3, 50)
    assert going(50, "RETAIL") == [("RETAIL", 50, "")]


def test_staff_may_name_only_the_accounts_own_debts_or_what_is_awaited_of_it(people, monkeypatch):
    retail, own = people.retail.organisation, deposit(people.retail, "SE-000009", 50)
    awaiting(monkeypatch, deposit(people.genco, "SE-000008", 50), own)
    owe(people.retail, 1, CENT), owe(people.retail, 2, 5), owe(people.retail, 3, -5), owe(people.genco, 4, 5)
    assert place_named(NOW, retail, Decimal(50), "se-000009").awaited == own
    assert place_named(NOW, retail, Decimal(9), "ls-000002, LS-000001").pays == "LS-000002 LS-000001"
    with refused("too_much"):
        place_named(NOW, retail, Decimal("50.01"), "SE-000009")
    for pays in ("LS-000003", "LS-000004", "SE-000008"):
        with refused("not_owed", f"owes nothing on {pays}"):
            place_named(NOW, retail, Decimal(5), pays)


def test_a_receipt_may_repeat_what_the_bank_showed_within_four_days_or_security_realised_within_sixty(people):
    def shown(reference, day, cleared=None, amount=5, **terms):
        row(reference, amount, day, cleared_date=march(cleared or day), **terms)

    def realised(reference, days, **terms):
        row(reference, 5, march(20) + timedelta(days=days), kind="realised", **terms)

    shown("Four after", 24, who=people.retail), shown("Cleared near", 2, 20)
    shown("Four before", 16, 1, status="split")
    row("Its unmatched part", 5, 16, kind="part", origin=Payment.objects.get(reference="Four before"))
    shown("Five before", 15), shown("Five after", 25), shown("Another's", 20, who=people.genco)
    shown("A cent more", 20, amount="5.01"), shown("Returned", 20, status="returned"), shown("Part", 20, kind="part")
    realised("Sixty before", -60), realised("Too early", -61), realised("Just after", 4), realised("Too late", 5)
    realised("Wire loaded", -30, cleared_date=march(1))
    found = banked_like(receive(people, "By hand", 5, day="2025-03-20"))
    assert [each.reference for each in found] == [
        "Sixty before",
        "Cleared near",
        "Four before",
        "Four after",
        "Just after",
    ]


def test_a_payment_may_also_repeat_an_older_debit_that_names_its_item(db):
    for reference, day, memo in (("Names it", 1, "For ls-000001"), ("Near", 20, ""), ("Neither", 1, "")):
        row(reference, -5, day, kind="bank_entry", memo=memo, cleared_date=march(day))
    found = banked_like(Payment(kind="payout", amount=-5, date=march(20), memo="LS-000001"))
    assert [each.reference for each in found] == ["Names it", "Near"]


def test_the_refusal_names_each_row_and_the_payer_of_a_receipt():
    twins = [Payment(reference=name, amount=amount, date=march(20)) for name, amount in (("A", CENT), ("B", -CENT))]
    with refused("may_be_posted") as caught:
        refuse_if_posted(twins)
    assert caught.value.details == ["A, of $0.01 on 2025-03-20, from an unnamed payer.", "B, of $0.01 on 2025-03-20."]
