from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.cases.operations import make_move
from iso_core.errors import Refusal
from settlement.ledger.models import OpenItem
from settlement.ledger.operations import record_receipt
from settlement.statements.models import PendingItem
from settlement.tariff.operations import contributions, requests, services
from settlement.tariff.previews import draft_totals
from settlement.tariff.queries import version_on
from settlement.tariff.rules.obligations import annual_amount
from tests.conftest import on
from tests.market import FEBRUARY
from tests.settlement.tariff.conftest import charges, readings


def previewed(period):
    (draft,) = draft_totals(period, period.last_date)[0]
    return draft.subtotal


def test_11_3_a_waiver_asked_within_7_business_days_lowers_billing_capacity_from_then_on(serve, load, people):
    service, march = serve("A", "FTS"), FEBRUARY.shifted(1)
    load("point-readings", readings("A", 0, at={5: 100}), readings("A", 0, march))
    ask = partial(
        requests.request_waiver,
        actor=people.retail,
        service=service,
        hours=FEBRUARY.hours[1:2],
        cause="repair",
        explanation="Work",
    )
    with pytest.raises(Refusal, match="2025-03-11"):
        ask(now=on("2025-03-12"))
    case = ask(now=on("2025-03-11"))
    assert charges("A", march) == {"connection": 90 * 2799}
    assert previewed(march) == 90 * 2799
    make_move(people.settlement, on("2025-03-12"), case, "grant")
    assert previewed(march) == 18 * 2799
    assert charges("A", march) == {"connection": 18 * 2799}
    assert charges("A")["system_support"] == 2400  # a waiver is for billing capacity alone


@pytest.fixture
def qualified(serve, people):
    service = serve("A", loss_factor_percent=2)
    case = requests.apply_for_dos(
        actor=people.retail,
        now=on("2024-12-01"),
        service=service,
        dos_type="1_hour",
        mw=Decimal(15),
        explanation="Boiler",
    )
    approve = partial(requests.qualify, actor=people.settlement, now=on("2024-12-20"), case=case, mw=Decimal(10))
    with pytest.raises(Refusal, match="criterion"):
        approve(criteria=["commercial"])
    approve(criteria=dict(requests.CRITERIA))
    assert PendingItem.objects.get().amount == 5000
    return case


@pytest.mark.parametrize(
    ("mw", "expected"),
    [
        (32, {"demand_opportunity": 1428, "losses": 80, "system_support": 22 * 24, "voltage_control": 8.80}),
        (22, {"demand_opportunity": 1071, "losses": None, "system_support": 20 * 24, "voltage_control": 8}),
    ],
)
def test_dos_is_the_energy_above_contract_capacity_with_a_75_percent_minimum(qualified, people, load, mw, expected):
    now = on("2025-01-30")
    case = requests.request_transaction(
        actor=people.retail, now=now, qualification=qualified, hours=FEBRUARY.hours[:8], mw=Decimal(10)
    )
    requests.approve_transaction(actor=people.controller, now=now, case=case)
    load("point-readings", readings("A", 0, at=dict.fromkeys(range(32), mw)))
    found = charges("A")
    assert {code: found.get(code) for code in expected} == expected
    assert found["transaction_fee"] == 500
    requests.disqualify(
        actor=people.settlement, now=on("2025-03-01"), case=qualified, from_date=date(2025, 1, 1), note="Audit"
    )
    assert charges("A")["system_support"] == mw * 24


def test_dts_7_b_load_under_dos_counts_toward_the_power_factor(qualified, people, load):
    now = on("2025-01-30")
    case = requests.request_transaction(
        actor=people.retail, now=now, qualification=qualified, hours=FEBRUARY.hours[:8], mw=Decimal(10)
    )
    requests.approve_transaction(actor=people.controller, now=now, case=case)
    load("point-readings", readings("A", 0, at={0: (40, 30)}))
    # DTS demand is 30 MW. The power factor is that of all 40: 50 MVA less 44.4, at $400.
    assert charges("A")["system_support"] == 30 * 24 + 2240


def test_9_4_a_transaction_request_gets_every_fault(qualified, people):
    hours = range(FEBRUARY.hours.start - 2, FEBRUARY.hours.start + 2)
    with pytest.raises(Refusal) as refused:
        requests.request_transaction(
            actor=people.retail, now=on("2025-01-10"), qualification=qualified, hours=hours, mw=Decimal(11)
        )
    assert len(refused.value.details) == 5


def test_5_3_and_5_4_a_reduction_takes_five_years_and_counts_the_highest_demand_meanwhile(serve, load, people):
    service = serve("A")
    case = services.request_change(actor=people.retail, now=on("2021-03-01"), service=service, mw=Decimal(12))
    services.approve_change(actor=people.settlement, now=on("2021-03-02"), case=case)
    load("point-readings", readings("A", 1, at={3: 23}))
    services.apply_changes(now=on("2026-02-28"))
    assert version_on(service, date(2026, 3, 1)).contract_mw == 20
    services.apply_changes(now=on("2026-03-01"))
    assert [version_on(service, day).contract_mw for day in (date(2026, 2, 28), date(2026, 3, 1))] == [20, 15]


def test_5_3_an_earlier_reduction_waits_for_its_payment_in_lieu(serve, people):
    service, day = serve("A"), date(2026, 1, 1)
    case = services.request_change(
        actor=people.retail, now=on("2021-03-01"), service=service, mw=Decimal(12), effective_date=day
    )
    # 1.01 to the twelfth power is 12.6825% a year, so two months are worth 10,201 / 1.01 + 10,201 / 1.0201.
    terms = {"monthly_difference": Decimal(10_201), "discount_percent": Decimal("12.6825")}
    services.approve_change(actor=people.settlement, now=on("2021-03-02"), case=case, **terms)
    assert (case.payment_in_lieu, OpenItem.objects.get().due_date) == (20_100, date(2025, 12, 2))
    services.apply_changes(now=on("2026-01-01"))
    assert version_on(service, day).contract_mw == 20
    record_receipt(
        actor=people.settlement, now=on("2026-01-01"), reference="1", day=day, amount=Decimal(21_105), payer="RETAIL"
    )
    services.apply_changes(now=on("2026-01-01"))
    assert version_on(service, day).contract_mw == 12


def test_7_5_the_contribution_is_refunded_by_year_and_performance(serve, load, people):
    staff, day = {"actor": people.settlement}, date(2024, 6, 1)
    service = serve("G", "STS", "GENCO")
    case = contributions.invoice_contribution(
        **staff, now=on("2024-05-01"), service=service, mw=Decimal(50), region="south", contract_date=day, due_date=day
    )
    assert [annual_amount(case.amount, year) / 1000 for year in range(9)] == [56] * 4 + [112] + [166] * 4
    now = {**staff, "now": on("2026-01-20"), "case": case}
    record_receipt(**staff, now=now["now"], reference="1", day=day, amount=Decimal(10**6), payer="GENCO")
    with pytest.raises(Refusal, match="Load the readings"):
        contributions.assess_year(**now, year=2025)
    load("point-readings", readings("G", 1))
    contributions.assess_year(**now, year=2025)
    contributions.refund(**now)
    contributions.assess_year(**now, year=2025, was_late=True)
    contributions.refund(**now)
    refunds = OpenItem.objects.filter(reference__contains="/").order_by("id")
    assert [(each.amount, str(each.due_date)) for each in refunds] == [(-56_000, "2026-02-28"), (56_000, "2026-02-28")]
