"""Set-off, one default for each debtor, and charges that follow a corrected payment."""

from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from settlement.defaults import charges, operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import CollectionCost, DefaultedDebt, LevyShare, PaymentDefault
from settlement.ledger.models import Acceleration, OpenItem, Payment
from settlement.ledger.operations import bill, match_receipt, withhold
from settlement.statements.adjustments import add_pending
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.market import FEBRUARY
from tests.settlement.checks import fresh, participant, refused, told
from tests.settlement.defaults.scenes import MARCH, assert_sound, bill_pending, bounce, net, paid
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.defaults.test_remedies import register
from tests.settlement.ledger.books import outstanding, owe, receive

LEVY_DAY = on("2025-04-14")


def billed_on(day, who, reference, amount, due):
    item = OpenItem(organisation=who.organisation, reference=reference, due_date=date.fromisoformat(due))
    bill(on(day), item, {"pool": Decimal(amount)})
    return item


def test_what_is_withheld_is_set_off_before_a_default_can_open(people, load):
    load("rates", PRIME)
    withhold(actor=people.settlement, now=on("2025-03-24"), item=owe(people.genco, 1, -3_492_720), reason="A meter")
    billed_on("2025-04-22", people.genco, "LS-000002", 2_769_228, "2025-04-29")
    watch_payments(now=on("2025-05-05"))
    assert (outstanding(), PaymentDefault.objects.count(), net()) == ([-723_492, 0], 0, {})
    assert told("payment.set_off") == ["GENCO"]


def test_103_6_7_nothing_is_levied_while_the_iso_owes_the_defaulter(people, pool):
    waiting = add_pending(LEVY_DAY, pool.organisation, "adjustment", "MA-1", "A credit", Decimal(-1000))
    with refused("credit_remains", r"\$1,050.00"):
        operations.levy(actor=people.credit, now=LEVY_DAY, case=pool)
    waiting.delete()
    billed_on("2025-04-14", people.retail, "LS-000001", -2_800_000, "2025-04-29")
    with refused("no_grounds"):
        operations.levy(actor=people.credit, now=LEVY_DAY, case=pool)
    watch_payments(now=LEVY_DAY)
    assert (fresh(pool).state, fresh(pool).interest) == ("paid", 180)  # 28 March to 14 April
    assert OpenItem.objects.get(reference="LS-000001").outstanding == -2_763_500


def test_a_timely_receipt_that_is_matched_late_takes_back_all_that_was_charged(people, load):
    load("rates", PRIME)
    owe(people.retail, 1, 356_328)
    timely = receive(people, "Timely", 356_328, "2025-03-28", payer="Unknown")
    watch_payments(now=on("2025-03-31"))
    billed_on("2025-04-22", people.retail, "LS-000002", 356_328, "2025-04-29")
    paid(people, 356_328, "2025-04-28")
    case = PaymentDefault.objects.get()
    assert case.interest + case.late_charge == Decimal("3319.22")  # 32 days and 2 more
    operations.close(actor=people.credit, now=on("2025-04-28"), case=case)
    watch_payments(now=on("2025-05-01"))
    match_receipt(actor=people.settlement, now=on("2025-05-02"), payment=timely, organisation=case.organisation)
    watch_payments(now=on("2025-05-02"))
    assert (list(PaymentDefault.objects.values_list("state", flat=True)), net()) == (["mistaken"] * 2, {})


def test_a_prepayment_made_in_time_is_no_default(people):
    receive(people, "Ahead", 100, "2025-03-10")
    billed_on("2025-04-01", people.retail, "LS-000001", 100, "2025-03-28")
    watch_payments(now=on("2025-04-10"))
    assert not PaymentDefault.objects.exists()


@pytest.mark.parametrize("is_billed", [False, True])
def test_a_default_that_was_paid_on_time_bills_nothing_to_anybody_until_the_receipt_bounces(
    people, load, pool, is_billed
):
    register("RETAIL", "2025-01-02")
    staff = {"actor": people.credit, "now": LEVY_DAY, "case": pool}
    watch_payments(now=LEVY_DAY)
    operations.add_costs(amount=Decimal(1000), description="A lawyer", **staff)
    operations.suspend(note="Unpaid", **staff)
    operations.accelerate(**staff)
    operations.levy(**staff)
    before, terms = net(), str(Acceleration.objects.get())
    assert before == {
        ("RETAIL", "interest"): 40,
        ("RETAIL", "late_charge"): 20,
        ("RETAIL", "collection_costs"): 1000,
        ("GENCO", "default_charge"): 9125,
        ("TRADER", "default_charge"): 27_375,
    }
    if is_billed:
        bill_pending(load)
    timely = paid(people, 36_500, "2025-03-28", entered="2025-04-23")
    assert (fresh(pool).state, net(), Acceleration.objects.count()) == ("mistaken", {}, 0)
    assert participant("RETAIL").status == "active"
    assert PendingItem.objects.filter(code__in=["default_charge", "collection_costs"]).exists() == is_billed
    bounce(people, timely, "2025-04-24")
    assert (fresh(pool).state, net(), str(Acceleration.objects.get())) == ("levied", before, terms)
    assert participant("RETAIL").status == "suspended"


def test_each_credit_has_the_tax_that_its_charge_bore(people, load, pool):
    operations.add_costs(actor=people.credit, now=LEVY_DAY, case=pool, amount=Decimal(1000), description="A lawyer")
    watch_payments(now=LEVY_DAY)
    operations.levy(actor=people.credit, now=LEVY_DAY, case=pool)
    charged = dict(bill_pending(load).statements.values_list("participant_code", "total"))
    paid(people, 36_500, "2025-03-28", entered="2025-04-23")
    credited = bill_pending(load, MARCH.shifted(1), "2025-05-22").statements.values_list("participant_code", "total")
    assert charged == {"RETAIL": 1110, "GENCO": Decimal("9581.25"), "TRADER": Decimal("28743.75")}
    assert {code: -total for code, total in credited} == charged
    assert_sound()


def test_103_6_7_a_receipt_from_before_the_levy_lessens_it_and_a_recovery_that_bounces_is_taken_back(
    people, load, pool
):
    operations.levy(actor=people.credit, now=LEVY_DAY, case=pool)
    paid(people, 4500, "2025-04-01", entered="2025-04-15")
    assert net(code="default_charge") == {("GENCO", "default_charge"): 8000, ("TRADER", "default_charge"): 24_000}
    bill_pending(load)
    share = paid(people, 25_200, "2025-04-23", payer="TRADER")
    recovery = paid(people, 4000, "2025-04-23")
    assert (fresh(pool).levied, net(code="default_refund")) == (32_000, {("TRADER", "default_refund"): -3000})
    bounce(people, share, "2025-04-24")
    assert net(code="default_refund") == {}
    paid(people, 25_200, "2025-04-25", payer="TRADER")
    bill_pending(load, MARCH.shifted(1), "2025-05-22")
    bounce(people, recovery, "2025-05-22")
    assert net(code="default_refund", statement=None)["TRADER", "default_refund"] == 3000
    assert (fresh(pool).recovered, net(code="default_refund")) == (0, {})


def test_later_debts_join_the_open_default_and_each_counts_and_is_levied_in_its_own_period(people, load, pool, api):
    watch_payments(now=on("2025-04-01"))
    bill_pending(load, supplied="1")  # RETAIL's statement carries only $60 of charges
    watch_payments(now=on("2025-05-01"))
    case = PaymentDefault.objects.get(organisation=pool.organisation)
    listed = api(people.retail.user).get(f"/api/v1/defaults/{case}/").json()["debts_listed"]
    assert [(each["outstanding"], each["interest"], each["late_charge"]) for each in listed] == [
        ("36500.00", "340.00", "20.00"),
        ("60.00", "0.03", "0.03"),
    ]
    assert (case.outstanding, case.interest) == (36_560, Decimal("340.03"))
    assert operations.proposed_acceleration(case) == (19, 6)
    operations.levy(actor=people.credit, now=on("2025-05-01"), case=case)
    with refused("too_early"):
        operations.levy(actor=people.credit, now=on("2025-05-01"), case=case)
    operations.levy(actor=people.credit, now=on("2025-05-20"), case=case)
    assert (case.state, case.levied) == ("levied", 36_560)
    assert net(code="default_charge") == {("GENCO", "default_charge"): 9125 + 60, ("TRADER", "default_charge"): 27_375}


def test_103_4_21_an_acceleration_falls_with_either_of_the_two_defaults_that_it_rested_on(people, small):
    owe(people.retail, 2, 5, period=FEBRUARY.shifted(-1))
    watch_payments(now=on("2025-03-31"))
    operations.accelerate(actor=people.credit, now=on("2025-03-31"), case=small)
    watch_payments(now=on("2025-04-01"))
    assert small.debts.first().interest == 3 * 10 + 16
    paid(people, 5, "2025-03-28", entered="2025-04-02", memo="LS-000002")
    assert (Acceleration.objects.count(), fresh(small).state, fresh(small).interest) == (0, "overdue", 40)


def test_a_default_whose_payments_have_not_changed_is_not_worked_out_again(people, small, monkeypatch):
    owe(people.genco, 2, 100)
    paid(people, 36_500, "2025-04-02")
    followed = []
    monkeypatch.setattr(charges, "follow_account", lambda now, whose: followed.append(whose))
    watch_payments(now=on("2025-04-30"))
    assert followed == []
    watch_payments(now=on("2025-05-01"))
    assert followed == [people.genco.organisation]


def test_stored_defaults_migrate_whole_and_bill_nothing_until_their_payments_change(people, load, pool, settings):
    register("RETAIL", "2025-01-02")
    staff = {"actor": people.credit, "now": LEVY_DAY, "case": pool}
    operations.add_costs(amount=Decimal(1000), description="A lawyer", **staff)
    operations.accelerate(**staff)
    operations.levy(**staff)
    watch_payments(now=LEVY_DAY)
    second = PaymentDefault.objects.create(
        **{"number": "DF-000099", "kind": "default", "state": "overdue", "opened_at": LEVY_DAY, "moved_at": LEVY_DAY},
        organisation=pool.organisation,
        item=owe(people.retail, 1, 100, due="2025-04-10"),
    )
    LevyShare.objects.update(debt=None, amount=0)  # leave only what the release stored
    for model in (LevyShare.items.through, CollectionCost, DefaultedDebt):
        model.objects.all().delete()
    import_module("settlement.defaults.migrations.0003_list_stored_debts").list_debts(apps, None)

    before, settings.INTEREST_COUNTS_DUE_DATE = list(PendingItem.objects.values()), False  # which would alter them
    watch_payments(now=on("2025-04-15"))
    assert list(PendingItem.objects.values()) == before
    assert (operations.costs_charged(pool), fresh(second).outstanding, fresh(pool).levied) == (1000, 100, 36_500)
    paid(people, 36_600, "2025-03-28", entered="2025-04-16")
    assert ({fresh(pool).state, fresh(second).state}, net(), Acceleration.objects.count()) == ({"mistaken"}, {}, 0)
    assert not Payment.objects.exclude(unapplied=0).exists()
