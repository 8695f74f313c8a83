"""Posting debts, paying what the ISO owes (103.4(20)), and what the books then show."""

from datetime import date, timedelta
from decimal import Decimal

from iso_core.deadlines.models import Deadline
from iso_core.intervals import Period
from registration.participants.hooks import approval_blockers, termination_blockers
from settlement.ledger import operations, queries
from settlement.ledger.models import Acceleration, Journal, OpenItem, Payment
from tests.conftest import on
from tests.settlement.checks import audited, deadlines, fresh, participant, refused, who_may
from tests.settlement.ledger.books import BILLED, NOW, outstanding, owe, posted, receive


def test_103_4_20_whoever_owes_has_until_close_of_business_on_the_due_date(people):
    owe(people.retail, 1, "0.50")
    owe(people.genco, 2, -200)
    rows = Deadline.objects.order_by("subject").values_list("title", "owed_by_iso", "roles", "due_at")
    assert list(rows) == [
        ("Pay $0.50", False, ["settlement"], on("2025-03-28", "17:00")),
        ("Pay $200.00 to Example Generation Ltd. (GENCO)", True, ["iso_settlement"], on("2025-03-28", "17:00")),
    ]
    assert posted("LS-000002") == [("pool", 200), ("participants", -200)]


def test_a_bill_that_nets_to_nothing_is_posted_but_is_no_debt_and_an_empty_one_is_neither(people):
    for reference, credits in (("A", {"pool": -5, "tariff": 5, "gst": 0}), ("B", {"pool": 0})):
        item = OpenItem(organisation=people.retail.organisation, reference=reference, due_date=date(2025, 3, 28))
        item.description = "x" * 400
        operations.bill(BILLED, item, {account: Decimal(amount) for account, amount in credits.items()})
    assert (posted("A"), outstanding()) == ([("pool", 5), ("tariff", -5)], [])
    assert Journal.objects.get().description == "x" * 300


def test_only_settlement_staff_withhold_and_pay_out(people):
    item = owe(people.genco, 1, -200)
    for act in (
        lambda actor: operations.pay_out(actor=actor, now=NOW, references=[item.reference]),
        lambda actor: operations.withhold(actor=actor, now=NOW, item=item, reason="Meters"),
    ):
        assert who_may(people, act, people.genco) == {"iso_settlement"}


def test_103_4_20_4_the_iso_pays_the_items_chosen_in_full_and_once(people):
    chosen, _, debt = owe(people.genco, 1, "-200.50"), owe(people.trader, 2, -30), owe(people.retail, 3, "0.50")
    now, references = on("2025-03-28"), [chosen.reference, debt.reference]
    assert [operations.pay_out(actor=people.settlement, now=now, references=references) for _ in range(2)] == [1, 0]
    assert outstanding() == [0, -30, Decimal("0.50")]
    assert posted(Payment.objects.get().reference) == [
        ("participants", Decimal("200.50")),
        ("bank", Decimal("-200.50")),
    ]
    assert (deadlines(chosen, now), audited("payment.made")) == ({"pay": "met"}, [people.genco.organisation])


def test_103_4_20_7_only_what_the_iso_still_owes_can_be_withheld(people):
    owed, paid, debt = owe(people.genco, 1, "-0.50"), owe(people.trader, 2, -30), owe(people.retail, 3, "0.50")
    cashier = {"actor": people.settlement, "now": NOW}
    operations.pay_out(references=[paid.reference], **cashier)
    for item in (paid, debt):
        with refused("conflict", "owes nothing"):
            operations.withhold(item=item, reason="Meters", **cashier)
    operations.withhold(item=owed, reason="Meters", **cashier)
    assert (fresh(owed).withheld_because, audited("payment.withheld")) == ("Meters", [people.genco.organisation])


def test_debts_age_in_bands_of_30_days_and_the_most_overdue_account_comes_first(people):
    today = date(2025, 6, 30)
    for number, late in enumerate((0, 1, 30, 31, 60, 61)):
        owe(people.trader, number, 2**number, due=str(today - timedelta(days=late)))
    owe(people.retail, 7, 1, due="2025-06-01")
    owe(people.retail, 8, 1000, due="2025-07-01")
    receive(people, "A", 1, payer="GENCO")
    receive(people, "B", 499, payer="GENCO")
    receive(people, "C", 9, payer="")
    rows = [
        (row.not_due, row.to_30_days, row.to_60_days, row.over_60_days, row.prepaid, row.balance)
        for row in queries.ageing(people.auditor, today)
    ]
    assert rows == [(1, 2 + 4, 8 + 16, 32, 0, 63), (1000, 1, 0, 0, 0, 1001), (0, 0, 0, 0, -500, -500)]
    assert [row.organisation for row in queries.ageing(people.retail, today)] == [people.retail.organisation]


def test_an_account_shows_its_own_entries_newest_first_and_the_trial_balance_has_each_on_one_side(people):
    owe(people.retail, 1, 100)
    owe(people.retail, 2, 50, due="2025-04-29")
    owe(people.genco, 3, 7)
    receive(people, "A", 10, "2025-03-24")
    receive(people, "B", 20, "2025-03-25")
    assert [str(each) for each in queries.open_items(people.retail)] == ["LS-000002", "LS-000001"]
    assert [str(each) for each in queries.payments(people.retail)] == ["B", "A"]
    assert [each.amount for each in queries.postings(people.retail)] == [-20, -10, 50, 100]
    assert [queries.balance(each) for each in (people.retail.organisation, None)] == [120, 0]
    sides = {row["account"]: (row["debit"], row["credit"]) for row in queries.trial_balance(people.auditor)}
    assert (sides["Bank"], sides["Pool clearing"], sides["GST"]) == ((30, 0), (0, 157), (0, 0))


def test_103_4_21_an_earlier_settlement_day_covers_its_first_and_last_periods_and_the_earliest_holds(organisation):
    for day, first, last in ((19, 3, 8), (18, 5, 6)):
        Acceleration.objects.create(
            organisation=organisation,
            business_day=day,
            first_period=Period(2025, first),
            last_period=Period(2025, last),
            start_date=date(2025, 1, 1),
            end_date=date(2025, 1, 1),
        )
    days = [queries.settlement_days(Period(2025, month)).get(organisation.pk) for month in (2, 3, 5, 8, 9)]
    assert days == [None, 19, 18, 19, None]


def test_103_7_2_1_interest_runs_from_the_due_date_unless_the_setting_leaves_that_day_out(settings):
    days = [date(2025, 4, day) for day in (1, 2, 3)]
    assert queries.interest_days(days[0], days[-1]) == days
    settings.INTEREST_COUNTS_DUE_DATE = False
    assert queries.interest_days(days[0], days[-1]) == days[1:]


def test_201_1_4_c_and_9_d_an_unpaid_debt_stands_in_the_way_of_joining_and_of_leaving(people):
    owe(people.retail, 1, 5)
    receive(people, "A", 5)
    owe(people.retail, 2, "0.50")
    owe(people.retail, 3, 7)
    owe(people.genco, 4, 9)
    expected = ["$0.50 is unpaid on LS-000002.", "$7.00 is unpaid on LS-000003."]
    assert expected in termination_blockers(NOW, participant("RETAIL"))
    assert expected in approval_blockers(NOW, people.retail.organisation, Decimal(0))


def test_paying_out_first_sets_a_credit_off_against_what_its_payee_has_overdue(people):
    credit = owe(people.genco, 1, -1000)
    owe(people.genco, 2, 300)
    operations.pay_out(actor=people.settlement, now=NOW, references=[credit.reference])
    assert (Payment.objects.get(kind="payout").amount, outstanding()) == (-700, [0, 0])
