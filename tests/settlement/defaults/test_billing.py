"""Queuing a default's charges for a statement, and invoicing or crediting them at once. GST is 5%, on costs only."""

from decimal import Decimal

from settlement.defaults.billing import (
    credit_invoiced_charges,
    invoice_charges,
    keep_totals,
    raised_under,
    tax_on,
    unbilled_charges,
)
from settlement.ledger.models import Posting
from settlement.statements.adjustments import add_pending
from tests.settlement.checks import fresh, undone
from tests.settlement.defaults.stored import NOW, carry, cents, day, in_default, queue, rate
from tests.settlement.ledger.books import receive


def waiting(case):
    """Its unbilled interest, late charge and costs."""
    return list(unbilled_charges(case).values())


def credited(item):
    """What an invoice credits to interest, to other revenue and to GST."""
    rows = Posting.objects.filter(journal__reference=item.reference)
    amounts = {each.subaccount or each.account: -each.amount for each in rows}
    return [amounts.get(name, 0) for name in ("interest", "other", "gst")]


def test_items_are_numbered_apart_for_each_organisation_and_code_and_only_the_debtor_s_charges_count(people):
    case = in_default(people.retail, 1, 100).case
    billed = queue(case, interest=7)
    carry(people.retail)
    own = queue(case, interest="0.01", late_charge=2)
    others = queue(case, people.genco, interest=4, default_charge=8) + queue(case, people.genco, default_charge=1)
    queue(case, default_refund=-16)
    add_pending(NOW, case.organisation, "interest", f"{case}0/1", "Another default's", Decimal(32))
    assert queue(case, collection_costs=0) == [None]
    assert [item.reference.removeprefix(case.number) for item in billed + own + others] == [
        *("/1", "/2", "/1"),
        *("/1", "", "/1"),
    ]
    assert (list(raised_under(case)), waiting(case)) == (billed + own, cents("0.01 2 0"))


def test_gst_is_rounded_once_and_is_not_on_interest_or_on_the_exempt(organisation):
    amounts = [("interest", Decimal(100)), ("collection_costs", Decimal("0.10")), ("default_charge", Decimal("0.10"))]
    assert tax_on(organisation, amounts, day("2025-04-10")) == Decimal("0.01")
    organisation.gst_exempt = True
    assert tax_on(organisation, amounts, day("2025-04-10")) == 0


def test_103_7_5_an_invoice_takes_interest_then_the_late_charge_then_costs_with_their_tax_as_far_as_it_may(people):
    case = in_default(people.retail, 1, 100).case
    queue(case, interest=7)
    carry(people.retail)
    queue(case, interest=100, late_charge=20, collection_costs=1000)
    assert [invoice_charges(NOW, case, Decimal(most)) for most in (0, -1)] == [None, None]
    for most, billed, left in (
        (None, "120 1000 50", "0 0 0"),
        ("1170", "120 1000 50", "0 0 0"),
        ("1169.99", "120 999.99 50", "0 0 0.01"),
        ("645", "120 500 25", "0 0 500"),
        ("110", "110 0 0", "0 10 1000"),
        ("0.01", "0.01 0 0", "99.99 20 1000"),
    ):
        with undone():
            item = invoice_charges(NOW, case, most and Decimal(most))
            assert (credited(item), waiting(case)) == (cents(billed), cents(left))
            assert (item.amount, item.gst_free) == (sum(cents(billed)), cents(billed)[0])
            assert case.debts.get(is_charges=True).item == item


def test_a_credit_makes_room_on_an_invoice_and_none_is_made_for_nothing(people):
    case = in_default(people.retail, 1, 100).case
    queue(case, interest="20.50", late_charge="0.50", collection_costs=-20)
    assert invoice_charges(NOW, case) is None
    queue(case, interest="79.50")
    item = invoice_charges(NOW, case, Decimal(50))
    assert (credited(item), waiting(case)) == (cents("71 -20 -1"), cents("29 0.50 0"))
    assert item.description == f"{case}: interest $71.00, collection costs −$20.00, GST −$1.00"


def test_an_invoice_of_one_cent_is_due_that_day_and_a_prepayment_pays_it(people):
    case = in_default(people.retail, 1, 100).case
    receive(people, "More than enough", 101)
    queue(case, interest="0.01")
    item = invoice_charges(NOW, case)
    assert (item.reference, item.due_date, item.outstanding) == ("DI-000001", day("2025-04-10"), 0)
    assert (item.description, item.url) == (f"{case}: interest $0.01", case.get_absolute_url())


def test_invoiced_charges_are_credited_with_the_tax_that_they_bore_and_any_more_at_today_s_rate(people):
    case, other = in_default(people.retail, 1, 100).case, in_default(people.genco, 2, 100).case
    queue(other, collection_costs=300)
    invoice_charges(NOW, other)
    with undone():
        queue(case, interest=-1)
        assert credit_invoiced_charges(NOW, case) is None  # nothing of its own was invoiced
    queue(case, interest=100, collection_costs=1000)
    invoice_charges(NOW, case)
    rate("gst_percent", "2025-01-01", 20)
    queue(case, late_charge=3)
    assert credit_invoiced_charges(NOW, case) is None
    for interest, costs, tax in ((-40, 0, 0), (-40, -400, -20), (0, -1000, -50), (0, -1100, -50 - 20)):
        with undone():
            queue(case, interest=interest, collection_costs=costs)
            assert credited(credit_invoiced_charges(NOW, case)) == [interest, costs, tax]
            assert (waiting(case), case.debts.count()) == ([0, 3, 0], 2)


def test_a_default_s_figures_are_its_debts_totals_and_it_has_no_levy_until_one_is_shared(people):
    case = in_default(people.retail, 1, 100, interest=1, late_charge=2, charged_date=day("2025-04-02")).case
    in_default(people.retail, 2, 100)

    def totals():
        keep_totals(case)
        stored = fresh(case)
        return stored.interest, stored.late_charge, str(stored.charged_date), stored.levied, stored.recovered

    assert totals() == (1, 2, "2025-04-02", None, None)
    in_default(people.retail, 3, 100, interest=4, late_charge=8, charged_date=day("2025-04-03"), levied=50, recovered=5)
    in_default(people.retail, 4, 100, levied=30, recovered=0)
    assert totals() == (5, 10, "2025-04-03", 80, 5)
