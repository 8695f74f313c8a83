"""The audit catches a fault that is planted in each part of the cash ledger."""

from decimal import Decimal

import pytest

from iso_core.accounts.models import Organisation
from settlement.cycle.auditing import audit
from settlement.ledger.corrections import Part, return_payment, split_receipt, void_payment
from settlement.ledger.models import Payment
from settlement.ledger.offsetting import set_off
from tests.conftest import SYSTEM
from tests.settlement.books.scenes import hold
from tests.settlement.cycle.test_auditing import behind_the_triggers
from tests.settlement.ledger.books import NOW, owe, receive
from tests.settlement.payouts.scenes import approved_details, paid_run, set_iso_account


@pytest.mark.parametrize(
    ("change", "where", "found"),
    [
        ("status = 'voided'", "reference = 'Stray'", "holds 19.00, and the receipts that wait come to 10.00"),
        ("amount = 61", "kind = 'part' AND amount = 60", "Wire is for 100.00, and its parts come to 101.00"),
        ("status = 'standing'", "reference = 'Wire'", "Wire (part 1) is part of a receipt that is not split"),
        ("set_aside = -1", "kind = 'set_off' AND amount < 0", "SO-000001 does not agree with its other half"),
        ("origin_id = NULL", "kind = 'set_off'", "SO-000001/LS-000002 has no other half"),
        ("amount = -6", "reference = 'Bounced (return)'", "does not agree with the payment that it undoes"),
        ("origin_id = NULL", "status = 'reversal'", "Typo (void) is voided, and has 0 reversals"),
        ("set_aside = 0", "reference = 'Bounced'", "Bounced is returned, and still counts toward an account"),
    ],
)
def test_a_payment_that_disagrees_with_its_other_rows_is_caught(people, change, where, found):
    retail, staff = people.retail.organisation, {"actor": people.settlement, "now": NOW, "reason": "A slip"}
    owe(people.retail, 1, 1000)
    owe(people.retail, 2, -50)
    receive(people, "Stray", 9, payer="")
    parts = [Part(retail, Decimal(60)), Part(people.genco.organisation, Decimal(30))]
    split_receipt(payment=receive(people, "Wire", 100), parts=parts, **staff)
    void_payment(payment=receive(people, "Typo", 7), **staff)
    return_payment(payment=receive(people, "Bounced", 5), day=NOW.date(), **staff)
    set_off(SYSTEM, NOW, retail, overdue_by=NOW.date())
    assert audit() == (0, [])
    behind_the_triggers(f"UPDATE ledger_payment SET {change} WHERE {where}")
    assert found in "\n".join(audit()[1])


def test_a_debt_on_a_namesake_s_account_is_caught(people):
    owe(people.retail, 1, 100)
    Organisation.objects.update(name="Namesake Ltd.")
    behind_the_triggers(f"UPDATE ledger_openitem SET organisation_id = {people.genco.organisation.pk}")
    assert sorted(audit()[1]) == [
        "The account of Namesake Ltd. (GENCO) differs from its open items by -100.00.",
        "The account of Namesake Ltd. (RETAIL) differs from its open items by 100.00.",
    ]


def test_collateral_that_is_held_for_no_cash_security_is_caught(people):
    hold(people, "D", 500, people.retail.organisation, "SE-000009", "collateral:SE-000009")
    (fault,) = audit()[1]
    assert all(words in fault for words in ("$500.00", "SE-000009", "not a cash security"))


@pytest.mark.parametrize(
    ("change", "found"),
    [
        ("payouts_paymentrun SET total = 71", "is for 71.00, and its payouts come to 70.00"),
        ("payouts_payoutitem SET amount = 69", "is for 70.00, and its items come to 69.00"),
        ("payouts_payout SET payment_id = NULL", "is not in the ledger"),
        ("payouts_payout SET payment_id = NULL", "which does not have it"),
        ("payouts_paymentrun SET status = 'cancelled'", "although the run is not approved"),
        ("ledger_posting SET amount = -71 WHERE account = 'bank'", "differs from its payment in the ledger"),
        ("ledger_allocation SET amount = -69", "pays other items in the ledger"),
    ],
)
def test_a_payment_run_that_disagrees_with_the_ledger_is_caught(people, settings, change, found):
    set_iso_account(settings)
    approved_details(people, people.genco)
    owe(people.genco, 1, -70)
    paid_run(people)
    assert audit() == (0, [])
    behind_the_triggers(f"UPDATE {change}")
    assert found in "\n".join(audit()[1])


def test_a_run_whose_payment_came_back_and_was_paid_again_is_sound(people, settings):
    set_iso_account(settings)
    approved_details(people, people.genco)
    owe(people.genco, 1, -70)
    paid_run(people)
    return_payment(actor=people.settlement, now=NOW, payment=Payment.objects.get(), day=NOW.date(), reason="A slip")
    assert (paid_run(people, NOW).total, audit()) == (70, (0, []))
