"""Interest, defaults and levies follow a correction in its own transaction, with no scheduler."""

from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from settlement.banking.operations import strike_line
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import CollectionCost, DefaultedDebt, LevyShare, PaymentDefault
from settlement.ledger import corrections
from settlement.ledger.models import Allocation, OpenItem
from settlement.ledger.operations import match_receipt, reverse_match
from settlement.ledger.placing import Place, put
from settlement.statements.adjustments import add_pending
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.settlement.banking.files import last_line, table
from tests.settlement.checks import fresh
from tests.settlement.defaults.scenes import assert_sound, bill_pending, net
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import owe, receive

NOW = on("2025-04-14")
MARCH_CHARGES = {("RETAIL", "interest"): 40, ("RETAIL", "late_charge"): 20}  # 28 to 31 March, and two days more


@pytest.mark.parametrize("how", ["move", "split", "void", "return", "reverse"])
def test_103_7_2_a_debt_is_in_default_as_soon_as_its_receipt_is_taken_away(people, load, how):
    load("rates", PRIME)
    owe(people.retail, 1, 36_500)
    terms = {"actor": people.settlement, "now": NOW, "payment": receive(people, "W1", 36_500), "reason": "A slip"}
    genco = people.genco.organisation
    operation, more = {
        "move": (corrections.move_receipt, {"organisation": genco}),
        "split": (corrections.split_receipt, {"parts": [corrections.Part(genco, Decimal(100))]}),
        "void": (corrections.record_void, {}),
        "return": (corrections.record_return, {"day": date(2025, 4, 2)}),
        "reverse": (reverse_match, {}),
    }[how]
    operation(**terms, **more)
    assert (PaymentDefault.objects.get().state, net()) == ("overdue", MARCH_CHARGES)


def test_103_6_7_statements_issued_right_after_a_timely_receipt_is_matched_bill_no_levy(people, load, pool):
    stray = receive(people, "Timely", 36_500, "2025-03-28", payer="Unknown")
    watch_payments(now=NOW)
    operations.levy(actor=people.credit, now=NOW, case=pool)
    match_receipt(actor=people.settlement, now=NOW, payment=stray, organisation=pool.organisation)
    assert fresh(pool).state == "mistaken"
    assert set(bill_pending(load).statements.values_list("total", flat=True)) == {0}


def test_a_default_follows_a_bank_file_and_the_striking_out_of_its_line(people, load, small):
    load("receipts", table("W1,2025-03-28,36500,RETAIL,"), dry_run=True)
    assert fresh(small).state == "overdue"
    load("receipts", table("W1,2025-03-28,36500,RETAIL,"))
    assert (fresh(small).state, net()) == ("mistaken", {})
    strike_line(actor=people.settlement, now=NOW, row=last_line(), reason="Another account's")
    assert (fresh(small).state, net()) == ("overdue", MARCH_CHARGES)


def test_a_file_is_followed_as_a_whole_so_a_receipt_that_it_replaces_opens_no_default(people, load):
    owe(people.retail, 1, 100)
    load("receipts", table("CHQ-1,2025-03-25,100,RETAIL,"))
    load("receipts", table("CHQ-1,2025-03-26,-100,RETAIL,Returned", "WIRE-2,2025-03-27,100,RETAIL,"))
    assert (OpenItem.objects.get().outstanding, PaymentDefault.objects.count()) == (0, 0)


def test_a_correction_leaves_other_accounts_to_the_scheduler(people):
    owe(people.retail, 1, 100), owe(people.genco, 2, 100)
    corrections.record_void(actor=people.settlement, now=NOW, payment=receive(people, "W1", 100), reason="A slip")
    assert PaymentDefault.objects.get().organisation == people.retail.organisation


@pytest.mark.parametrize("is_billed", [False, True])
def test_a_default_stored_as_paid_on_time_gives_back_its_costs_and_its_levy(people, load, pool, is_billed):
    operations.add_costs(actor=people.credit, now=NOW, case=pool, amount=Decimal(1000), description="A lawyer")
    operations.levy(actor=people.credit, now=NOW, case=pool)
    if is_billed:
        bill_pending(load)
    # The release took back only the interest and the late charge, and counted the timely receipt as a recovery.
    later, timely = on("2025-04-23"), receive(people, "Timely", 36_500, "2025-03-28", payer="Unknown")
    put_on_account(later, timely, pool.organisation)
    for (_, code), amount in net(code__in=["interest", "late_charge"]).items():
        add_pending(later, pool.organisation, code, f"{pool}/250423", "Taken back", -amount)
    PaymentDefault.objects.update(state="mistaken", closed_at=later, interest=0, late_charge=0, recovered=36_500)
    for share in LevyShare.objects.all():
        LevyShare.objects.filter(pk=share.pk).update(debt=None, amount=0, recovered=share.amount)
    for model in (LevyShare.items.through, CollectionCost, DefaultedDebt):
        model.objects.all().delete()
    before = PendingItem.objects.count(), Allocation.objects.count()
    import_module("settlement.defaults.migrations.0003_list_stored_debts").list_debts(apps, None)
    import_module("settlement.defaults.migrations.0004_rework_paid_on_time").mark_debts(apps, None)
    assert (PendingItem.objects.count(), Allocation.objects.count()) == before
    for _ in range(2):
        watch_payments(now=later)
        assert (net(), fresh(pool).state, fresh(pool).levied) == ({}, "mistaken", 0)
    assert_sound()


def put_on_account(now, receipt, organisation):
    """Match a receipt as the release did, so that nothing follows from it."""
    put(now, receipt, Place(organisation, receipt.amount), "Receipt matched")
