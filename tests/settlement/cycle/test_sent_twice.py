"""A form that moves money does so once, though it is sent twice."""

import pytest
from django.urls import reverse

from iso_core.audit.models import AuditEntry
from iso_core.rates.models import Rate
from settlement.ledger.models import Journal, OpenItem, Payment
from settlement.statements.models import Adjustment, PendingItem
from tests.conftest import NOW
from tests.market import issue, load_month
from tests.settlement.tariff.conftest import set_up


@pytest.fixture
def twice(people, client, time_machine):
    """twice(url, data) sends a form two times, by default as settlement staff, and returns the second answer."""
    time_machine.move_to(NOW)

    def twice(url, data, actor=people.settlement):
        client.force_login(actor.user)
        first = client.post(url, data)
        assert first.status_code == 302, first.context["form"].errors or first.context["refused"]
        return client.post(url, data)

    return twice


def test_an_adjustment_is_proposed_once_and_approved_once(twice, people):
    again = twice(reverse("cases:new-adjustment"), {"participant": "GENCO", "amount": "40", "description": "Goodwill"})
    assert "You have already sent this" in again.text
    twice(reverse("cases:adjustment-approve", args=[Adjustment.objects.get().number]), {}, people.approver)
    assert PendingItem.objects.get().amount == 40


def test_load_settlement_costs_are_invoiced_once(twice, people):
    loads = f"{people.genco.organisation.reference} 1000"
    twice("/cycle/load-settlement/", {"year": 2025, "costs": "1000", "volumes": loads, "due_date": "2026-07-15"})
    assert OpenItem.objects.get().amount == 1050


def test_a_metering_fault_is_recorded_once(twice):
    twice("/cycle/metering-fault/", {"participant": "GENCO", "period": "2025-02", "reason": "Not sealed"})
    assert AuditEntry.objects.filter(action="metering.fault").count() == 1


def test_the_trading_charge_is_set_once(twice):
    costs = dict.fromkeys(("iso_costs", "commission_costs", "surveillance_costs"), "10")
    twice("/cycle/trading-charge/", {**costs, "forecast_mwh": "30", "effective_date": "2027-01-01"})
    assert Rate.objects.get().value == 1


def test_a_contribution_is_invoiced_once(twice, load):
    set_up(load)("G", "STS", "GENCO")
    days = {"contract_date": "2026-07-01", "due_date": "2026-07-01"}
    twice(reverse("cases:new-contribution"), {"service": "G", "mw": "50", "region": "south", **days})
    assert OpenItem.objects.get().amount == 50 * 20_000


def test_the_fee_to_qualify_for_dos_is_raised_once(twice, people, load):
    set_up(load)("A")
    terms = {"service": "A", "dos_type": "1_hour", "mw": "10", "explanation": "Boiler"}
    twice(reverse("cases:new-dos-qualification"), terms, people.retail)
    assert PendingItem.objects.get().amount == 5000


def test_a_receipt_is_posted_matched_and_reversed_once(twice, people):
    twice("/ledger/receipts/new/", {"reference": "B1", "day": "2026-06-15", "amount": "5"})
    receipt = Payment.objects.get()
    twice(f"/ledger/unmatched/{receipt.pk}/", {"organisation": people.genco.organisation.pk})
    twice(f"/ledger/receipts/{receipt.pk}/reverse/", {"reason": "Another payer's"})
    assert Journal.objects.count() == 3


def test_the_payment_list_pays_nothing_however_often_it_is_sent(twice, load):
    load_month(load)
    issue()
    twice("/ledger/payment-list/pay/", {"references": "FS-000001"})
    assert not Payment.objects.exists()
