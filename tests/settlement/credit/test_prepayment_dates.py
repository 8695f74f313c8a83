"""Which receipt completes a demand for prepayment (103.3(8)(5), 103.4(24)). A demand is for $100, made on 24 March."""

from datetime import date
from decimal import Decimal

from settlement.credit.prepayments import prepayment_dates
from settlement.ledger.models import Allocation, OpenItem
from tests.settlement.checks import undone
from tests.settlement.credit.deposit_rows import CENT, demanded, row


def paid(who, day, amount, **fields):
    """Store a receipt on a day of March."""
    return row(f"W{day} {amount} {fields}", amount, who, f"2025-03-{day}", **fields)


def put_toward(receipt, amount, debt, billed, number=1):
    """Put some of a receipt toward a debt that was billed on a day of March."""
    item = OpenItem.objects.create(
        organisation=receipt.organisation,
        reference=f"LS-{number:06}",
        billed_date=date(2025, 3, billed),
        due_date=date(2025, 4, 30),
        amount=debt,
        outstanding=debt - Decimal(amount),
    )
    Allocation.objects.create(payment=receipt, item=item, amount=Decimal(amount))


def days(who):
    """The day of March on which each demand was completed, from the oldest demand."""
    return [each and each.day for each in prepayment_dates(who.organisation).values()]


def test_only_an_organisation_s_own_demands_for_prepayment_that_were_sent_and_stand_take_money(people):
    who = people.retail
    demanded(people.genco)
    demanded(who, is_prepayment=False)
    for state in ("proposed", "withdrawn"):
        demanded(who, state=state)
    assert prepayment_dates(who.organisation) == {}
    own = [demanded(who, state=state) for state in ("sent", "defaulted", "met")]
    assert list(prepayment_dates(who.organisation).items()) == [(each, None) for each in own]


def test_only_its_own_free_receipts_from_the_day_of_the_demand_count_and_the_last_cent_completes_it(people):
    who = people.retail
    demanded(who)
    paid(who, 23, 500)
    paid(people.genco, 24, 501)
    for fields in ({"kind": "realised"}, {"status": "returned"}, {"held_for": "SE-000001"}):
        paid(who, 24, 500, **fields)
    paid(who, 27, CENT)
    assert days(who) == [None]
    paid(who, 24, "99.99")
    assert days(who) == [27]


def test_money_counts_once_toward_the_demand_that_it_names_or_else_the_earliest_made_by_its_date(people):
    who = people.retail
    demanded(who)
    second = demanded(who, 50, "2025-03-25")
    for receipts, expected in (
        ([(25, "149.99", ""), (26, CENT, "")], [25, 26]),
        ([(25, 60, ""), (26, 60, ""), (27, 30, "")], [26, 27]),
        ([(24, 500, "")], [24, None]),
        ([(25, 500, second.number)], [None, 25]),
    ):
        with undone():
            for day, amount, memo in receipts:
                paid(who, day, amount, memo=memo)
            assert days(who) == expected


def test_a_demand_that_staff_recorded_as_met_has_no_claim_on_later_money(people):
    who = people.retail
    for day, prepaid_date, expected in ((25, None, [25, None]), (26, None, [None, 26]), (26, date.min, [26, None])):
        with undone():
            demanded(who, state="met", closed="2025-03-25", prepaid_date=prepaid_date)
            demanded(who)
            paid(who, day, 100)
            assert days(who) == expected


def test_103_4_24_2_a_receipt_counts_whole_if_it_is_plainly_for_the_demand_and_otherwise_after_its_day_s_debts(people):
    who = people.retail
    case = demanded(who)
    demanded(who, 9000)
    paid(who, 23, 500)  # an older prepayment takes nothing from a later one
    for amount, memo, toward, is_met in (
        (150, case.number, [(150, 700, 25)], True),
        (100, "", [(100, 700, 25)], True),
        (100, "LS-000001", [(100, 700, 25)], False),
        (100, "", [(100, 100, 25)], False),
        (100, "", [(99, 700, 25), (1, 100, 26)], True),
        (150, "", [(50, 50, 25)], True),
        (150, "", [("50.01", 700, 25)], False),
        (150, "", [(150, 150, 26)], True),
    ):
        with undone():
            receipt = paid(who, 25, amount, memo=memo)
            for number, each in enumerate(toward, 1):
                put_toward(receipt, *each, number)
            assert days(who) == [25 if is_met else None, None], (amount, memo, toward)


def test_money_that_a_prepayment_displaced_from_a_debt_does_not_count_as_well(people):
    who = people.retail
    put_toward(paid(who, 24, 60, memo=demanded(who).number), 60, 60, 20)
    paid(who, 25, 60)  # this was for the debt
    paid(who, 26, "39.99")
    paid(who, 27, CENT)
    assert days(who) == [27]
