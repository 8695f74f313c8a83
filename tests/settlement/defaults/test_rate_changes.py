"""A default's charges follow a change of the rates that they rest on. At 10% a year, $36,500 bears $10 a day."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.proposals.models import Proposal
from iso_core.rates.catalogue import BANK_RATE, GST
from iso_core.rates.catalogue import PRIME as PRIME_RATE
from iso_core.rates.operations import set_rate
from iso_core.rates.queries import rate_on
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import DefaultedDebt
from tests.conftest import on
from tests.iso_core.people.helpers import browser
from tests.market import FEBRUARY, issue, load_month
from tests.settlement.checks import fresh, loading, locks, undone
from tests.settlement.defaults.scenes import account, deposited, net, paid, seconded
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import owe


def set_from(people, day, value, rate=PRIME_RATE):
    terms = {"definition": rate, "effective_date": date.fromisoformat(day), "value": Decimal(value)}
    set_rate(actor=people.settlement, now=on("2025-04-20"), **terms)


def charged():
    return net().get(("RETAIL", "interest"), 0), net().get(("RETAIL", "late_charge"), 0)


def test_103_7_2_an_approved_correction_of_prime_corrects_the_interest_on_a_debt_paid_late(people, load, time_machine):
    """$36,500 due on 28 March and paid on 7 April is 11 days.

    Prime was mistyped as 14, so 20% gave $220 and a late charge of $40. At the true 4 + 6% they are $110 and $20.
    """
    load_month(load, supplied="0", consumed="0")
    load("rates", PRIME.replace(",4", ",14"))
    issue(now=on("2025-03-21"))
    owe(people.retail, 1, 36_500, period=FEBRUARY)
    watch_payments(now=on("2025-03-31"))
    paid(people, 36_500, "2025-04-07")
    time_machine.move_to(on("2025-04-08"))
    terms = {"name": "prime_percent", "effective_date": "2020-01-01", "value": "4"}
    browser(people.settlement).post("/rates/set/", terms)
    assert charged() == (220, 40)
    browser(people.approver).post(f"/proposals/{Proposal.objects.get()}/approve/")
    assert (rate_on(PRIME_RATE, date(2025, 4, 1)), charged()) == (4, (110, 20))
    for day in ("2025-04-09", "2025-05-01", "2025-06-02"):
        watch_payments(now=on(day))
    assert charged() == (110, 20)


def test_103_7_2_a_file_of_rates_corrects_an_unpaid_debt_on_its_first_and_last_days_charged(people, small, tmp_path):
    watch_payments(now=on("2025-04-01"))
    owe(people.genco, 2, 100)  # another account, which is left to the scheduler
    for rows, expected in (
        (["2025-03-28,14", "2025-03-29,4"], (50, 20)),
        (["2025-03-31,14", "2025-04-15,9"], (50, 20)),
        (["2025-03-29,14", "2025-03-30,4", "2025-03-31,24"], (70, 40)),
    ):
        text = "name,effective_from,value\n" + "".join(f"prime_percent,{row}\n" for row in rows)
        with undone():
            loading("rates", tmp_path, text, on("2025-04-20"))(people.settlement)
            assert (charged(), DefaultedDebt.objects.count()) == (expected, 1)


def test_only_a_change_of_prime_on_a_day_that_was_charged_bills_a_closed_default_again(people, small, settings):
    set_from(people, "2025-03-28", 4)
    set_from(people, "2020-01-01", 3, BANK_RATE)
    paid(people, 36_500, "2025-04-07")
    operations.close(actor=people.credit, now=on("2025-04-08"), case=fresh(small))
    settings.INTEREST_COUNTS_DUE_DATE = False  # so that working it out again would show
    set_from(people, "2025-04-08", 14)
    set_from(people, "2025-03-27", 14)
    set_from(people, "2025-03-28", 4)
    set_from(people, "2025-04-01", 9, BANK_RATE)
    watch_payments(now=on("2025-05-01"))
    assert charged() == (110, 20)
    settings.INTEREST_COUNTS_DUE_DATE = True
    taken = locks(lambda: set_from(people, "2025-04-07", 14))
    assert taken[taken.index("statements") + 1] == "ledger"
    assert (charged(), fresh(small).state) == ((120, 20), "closed")
    assert small.events.last().text == "Interest is now $120.00, and was $110.00."


def test_103_7_3_the_late_charge_follows_the_next_day_s_prime_though_interest_stopped_on_the_due_date(people, small):
    operations.write_off(actor=seconded(people, people.credit), now=on("2025-03-28", "18:00"), case=small, note="Gone")
    set_from(people, "2025-03-29", 14)
    assert DefaultedDebt.objects.filter(is_charges=False).values_list("interest", "late_charge").get() == (10, 40)


def test_a_lower_prime_lessens_the_charges_that_were_written_off(people, small):
    """11 days and 2 more at 10% are $130. At 0 + 6% they are $78."""
    operations.write_off(actor=seconded(people, people.credit), now=on("2025-04-07"), case=small, note="Gone")
    set_from(people, "2020-01-01", 0)
    assert (account("bad_debts"), account("revenue"), fresh(small).state, net()) == (36_578, -78, "written_off", {})


@pytest.mark.parametrize("percent", [0, 7])
def test_invoiced_costs_are_credited_with_the_gst_that_they_bore_though_its_rate_is_corrected(people, small, percent):
    staff = {"actor": people.credit, "now": on("2025-04-07"), "case": small}
    operations.add_costs(amount=Decimal(1000), description="A lawyer", **staff)
    operations.realise(security=deposited(people, 50_000), **staff)
    assert account("gst") == -50
    set_from(people, "2025-04-01", percent, GST)
    paid(people, 36_500, "2025-03-28", entered="2025-04-21")
    assert (account("gst"), account("revenue")) == (0, 0)
