"""What the ISO owes a debtor is set off before it is paid, even if the debt has been written off."""

from settlement.ledger.models import Payment
from settlement.ledger.operations import pay_out
from tests.conftest import on
from tests.settlement.defaults.test_corrections import billed_on
from tests.settlement.defaults.test_recovering import write_off
from tests.settlement.payouts.scenes import approved_details, paid_run, set_iso_account

DAY = on("2025-04-29")


def a_bankrupt_is_owed_100_000(people, case):
    """$36,500, 18 days' interest and the late charge are written off: $36,700."""
    write_off(people, case)
    return billed_on("2025-04-29", people.retail, "LS-000002", -100_000, "2025-04-29")


def test_a_run_sets_a_credit_off_against_a_debt_that_is_written_off(people, small, settings):
    set_iso_account(settings)
    approved_details(people, people.retail)
    a_bankrupt_is_owed_100_000(people, small)
    assert paid_run(people, DAY).total == 100_000 - 36_700


def test_paying_out_sets_a_credit_off_against_a_debt_that_is_written_off(people, small):
    credit = a_bankrupt_is_owed_100_000(people, small)
    pay_out(actor=people.settlement, now=DAY, references=[credit.reference])
    assert Payment.objects.get(kind="payout").amount == -(100_000 - 36_700)
