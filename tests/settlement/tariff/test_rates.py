from datetime import date
from decimal import Decimal

import pytest

from iso_core.errors import Refusal
from iso_core.files import BadValue
from iso_core.intervals import Period
from settlement.tariff.charges import point_bills
from settlement.tariff.estimates import rate_effects
from settlement.tariff.inputs import rates_on
from settlement.tariff.layouts import parse_ufls
from settlement.tariff.operations.services import set_arrangement
from settlement.tariff.rules.metering import deemed_loss
from settlement.tariff.rules.terms import Totalizing
from tests.conftest import NOW, SYSTEM
from tests.market import ASSET_HEADER, FEBRUARY, load_month, organisation_of, prices
from tests.settlement.tariff.conftest import charges, costs, readings

RATES = "name,effective_from,value\n"


def test_dts_and_psc_the_worked_example(serve, load):
    serve("POD1", psc="yes")
    serve("POD2", participant="GENCO")
    # 15 MW would be 10,080 MWh. One quarter at 20 adds 1.25, and 65 quarters at 10 take off 81.25.
    load("point-readings", readings("POD1", 15, at={0: 20, **dict.fromkeys(range(100, 165), 10)}))
    load("point-readings", readings("POD2", 1, at={50: 40}))
    assert charges("POD1") == {
        "connection": 319_750,
        "operating_reserve": 35_650,  # 10,000 × $50 × 7.13%
        "voltage_control": 500,
        "system_support": 480,
        "primary_service_credit": -64_506,
    }


def test_dts_3_tiers_follow_the_substation_fraction_and_capacity_the_contract(serve, load):
    serve("POD1", contract_mw=50, substation_fraction="0.5")
    load("point-readings", readings("POD1", 0))
    # 45 MW: regional 125,955; substation 7,145.50; 3.75 × 4,703; 4.75 × 2,789; 11.5 × 1,867; 25 × 1,150.
    assert charges("POD1") == {"connection": 125_955 + 7145.5 + 17_636.25 + 13_247.75 + 21_470.5 + 28_750}


@pytest.mark.parametrize(("months_before", "capacity"), [(23, 90), (24, 18)])
def test_billing_capacity_is_ratcheted_by_the_24_months_ending_with_the_month(serve, load, months_before, capacity):
    serve("FN", "FTS")
    load("point-readings", readings("FN", 0), readings("FN", 0, FEBRUARY.shifted(-months_before), {7: 100}))
    assert charges("FN") == {"connection": capacity * 2799}


def test_dts_3_2_the_first_of_equal_system_peaks_counts(serve, load):
    serve("A", "FTS", contract_mw=0)
    serve("B")
    load("point-readings", readings("A", 0, at={4: 4, 8: 8}), readings("B", 0, at={4: 8, 8: 4}))
    assert charges("A")["connection"] == 4 * 10_814 + 8 * 2799 + 5.97  # 3 MWh at $1.13 and $0.86


def test_dts_4_and_5_share_each_hour_s_reserve_and_rebalancing_costs(serve, load):
    load_month(load)
    serve("A")
    serve("B", "FTS")
    load("point-readings", readings("A", 10), readings("B", 20))
    load("dispatches", "asset,date,he,service,price,mw,start_minute,minutes\nGEN1,2025-02-03,9,tcr,80,10,0,60")
    load("tariff-costs", costs("reserve_cost", 100, FEBRUARY.hours[1:]))
    assert charges("A")["operating_reserve"] == 23_956.80  # one hour is unrecorded: 6,720 × $50 × 7.13%
    load("tariff-costs", costs("reserve_cost", 100))
    assert [charges(point)["operating_reserve"] for point in "AB"] == [22_400, 44_800]
    assert [charges(point)["rebalancing"] for point in "AB"] == [100, 200]


@pytest.mark.parametrize(("mvar", "waived", "amount"), [(30, "no", 960 + 2240), (30, "yes", 960), (19, "no", 960)])
def test_dts_7_power_factor_at_the_peak(serve, load, mvar, waived, amount):
    serve("A", power_factor_waived=waived)
    load("point-readings", readings("A", (1, 9), at={9: (40, mvar)}))  # 50 MVA less 44.4, at $400
    assert charges("A")["system_support"] == amount


def test_fts_takes_the_greater_regional_rate_and_a_share_of_rainbow_must_run(serve, load):
    serve("FN", "FTS")
    load("point-readings", readings("FN", "48.5"))  # 32,592 MWh
    load("rates", RATES + "fts_regional_capacity,2025-01-01,3000\nrider_f,2025-01-01,9")
    load("tariff-costs", costs("rainbow_mw,rainbow_cost", "185,1000", FEBRUARY.hours[:2]))
    load("tariff-costs", costs("rainbow_mw,rainbow_cost", "145,1000", FEBRUARY.hours[2:3]))
    found = charges("FN")
    assert found["connection"] == 734_837.08  # 48.5 × (10,814 + 3,000) + 32,592 × 1.99
    assert found["voltage_control"] == 2129.60  # 1,629.60, and twice 1,000 × 10 / (10 + 30)
    assert "rider_f" not in found


def test_ufls_and_riders_c_and_f(serve, load):
    serve("A", contract_mw=10, psc="yes", ufls="59.1: 4; 58: 2")
    serve("HAT", rider_f_exempt="yes")
    december = Period(2020, 12)
    load("pool-prices", prices(december.hours))
    load("point-readings", readings("A", 10), *(readings(point, 10, december) for point in ("A", "HAT")))
    load("rates", RATES + "rider_c_connection_percent,2025-01-01,10\nrider_c_voltage_control_percent,2025-01-01,-50")
    found = charges("A")
    assert (found["connection"], found["primary_service_credit"]) == (206_038.80, -44_660)
    assert (found["ufls_credit"], found["rider_c"], found.get("rider_f")) == (-330, 15_969.88, None)
    assert [charges(point, december).get("rider_f") for point in ("A", "HAT")] == [18_600, None]


@pytest.mark.parametrize(("base_life", "regulated"), [(2025, {"regulated_unit": 1500}), (2024, {})])
def test_sts_with_a_regulated_unit_riders_e_and_j_and_a_loss_factor_that_changes(serve, load, base_life, regulated):
    terms = {"wind": "yes", "regulated_mw": 100, "base_life_year": base_life}
    serve("G", "STS", loss_factor_percent=2, **terms)
    serve("G", "STS", loss_factor_percent=-1, start_date="2025-02-15", **terms)
    load("point-readings", readings("G", 100))  # $1,680,000 in each half
    load("rates", RATES + "rider_e_percent,2025-01-01,0.25\nrider_j,2025-01-01,0.08")
    assert charges("G") == {"losses": 16_800, "rider_e": 8400, "rider_j": 5376, **regulated}


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("IOS", {"losses": 150}),
        ("XOS", {"export_opportunity": 800, "losses": 150}),
        ("XOM", {"export_opportunity": 800}),
    ],
)
def test_ios_xos_and_xom(serve, load, rate, expected):
    serve("BC", rate, "TRADER", loss_factor_percent=3)
    assert charges("BC") == {}
    load("point-readings", readings("BC", 0, at={0: 400}))
    assert charges("BC") == {**expected, "transaction_fee": 500}


def test_riders_a1_to_a4_totalize_and_charge_losses_and_a_payment(serve, load):
    site = serve("SITE", "STS", loss_factor_percent=1)
    serve("SITE", contract_mw=0, substation_fraction=0)
    serve("LOAD")
    set_arrangement(
        actor=SYSTEM,
        now=NOW,
        service=site,
        delivery_points=["LOAD"],
        supply_points=["COGEN"],
        first_period=FEBRUARY,
        loss_table={"60": "0.5", "90": "1"},
        payments={"2025": "2417"},
    )
    load("point-readings", readings("LOAD", 60), readings("COGEN", 145, at=dict.fromkeys(range(4), 0)))
    found = charges("SITE")  # one hour takes 60 MW, and 671 supply 85
    assert (found["system_support"], found["losses"]) == (1440, 28_517.50)
    assert found["rider_a"] == 15 + 28_517.50 + 2417
    assert charges("LOAD") == {}


def test_rider_a2_interpolates_the_loss_that_it_adds_to_the_meters():
    table = Totalizing({}, [["10", "1.41"], ["20", "0.76"]], True, "0.14")
    assert [deemed_loss(table, mw * 10_000) for mw in (0, 15, 30)] == [1400, 1628, 2280]


def test_next_year_s_rates_show_their_effect_before_they_apply(serve, load):
    serve("A")
    load("point-readings", readings("A", 10))
    load("rates", RATES + "dts_bulk_demand,2026-01-01,11000")
    (effect,) = rate_effects(FEBRUARY, Period(2026, 1).first_date)
    assert effect.change == Decimal(10 * 186)


def test_files_are_versioned_and_bad_ones_refused(serve, load):
    serve("A")
    assert load("point-readings", readings("A", 10)).added == 2688
    assert not load("point-readings", readings("A", 10)).changes_something
    one = "point,date,he,quarter,mwh\nA,2025-02-01,1,1,5\n"
    assert load("point-readings", one).replaced == 1
    assert charges("A")["system_support"] == 480
    for text, cause in (
        (one.replace("A,", "B,"), "no service"),
        (one + "A,2025-02-01,1,1,6", "already has"),
        (one.replace("1,1,5", "1,5,5"), "quarter"),
    ):
        with pytest.raises(Refusal, match=cause):
            load("point-readings", text)
    with pytest.raises(Refusal, match="no participant"):
        serve("B", participant="WHO")
    load("point-readings", readings("A", 1, FEBRUARY.shifted(1)))
    with pytest.raises(Refusal, match="pool price"):
        charges("A", FEBRUARY.shifted(1))


def totalize(service, *delivery, supply=(), **terms):
    meters = {"delivery_points": list(delivery), "supply_points": list(supply)}
    return set_arrangement(actor=SYSTEM, now=NOW, service=service, first_period=FEBRUARY, **meters, **terms)


def test_a_point_that_changes_hands_bills_each_customer_for_its_own_hours_and_a_whole_month(serve, load):
    totalize(serve("A"), "A", loss_table={"99": "1"}, payments={"2025": "100"})
    serve("A", participant="GENCO", start_date="2025-02-08")
    load("point-readings", readings("A", 10, at={0: 18}))  # 168 hours with 2 MWh more, and then 504
    first, second = (charges("A", participant=each) for each in ("RETAIL", "GENCO"))
    assert (first["voltage_control"], second["voltage_control"]) == (84.10, 252)
    assert (first["system_support"], second["system_support"]) == (18 * 24, 10 * 24)
    # 18 MW is 50,382 regional, and 14,291 + 7.5 × 4,703 + 9.5 × 2,789 + 1,867 at the substation: 128,308 each.
    # Energy is $1.99 a MWh, and only the first was there at the system's peak, for 18 × 10,814.
    assert (first["connection"], second["connection"]) == (326_307.18, 138_337.60)
    assert (first["rider_a"], second["rider_a"]) == (841 + 100, 2520)


def test_a_shared_intertie_point_bills_each_customer_on_its_own_schedule_and_not_the_readings(serve, load):
    rows = [
        "Ours,IMP1,Source,Active,Example Trading LP,TRADER",
        "Theirs,IMP2,Source,Active,Example Retail Inc.,RETAIL",
    ]
    load("assets", ASSET_HEADER + "".join(f"\n{row},import" for row in rows))
    serve("BC", "IOS", "TRADER", loss_factor_percent=2)
    serve("BC", "IOS", "RETAIL", loss_factor_percent=2)
    serve("BC", "IOS", "GENCO", loss_factor_percent=2)
    load("point-readings", readings("BC", 0, at={0: 4000}))
    schedule = "TRADER,IMP1,2025-02-10,18,BC,energy,200\nRETAIL,IMP2,2025-02-10,18,BC,energy,30"
    load("interchange", f"participant,asset,date,he,path,service,mw\n{schedule}")
    assert [charges("BC", participant=each) for each in ("TRADER", "RETAIL", "GENCO")] == [
        {"losses": 200, "transaction_fee": 500},
        {"losses": 30, "transaction_fee": 500},
        {},
    ]


def test_10_3_totalized_meters_have_one_peak_and_must_be_one_customer_s_in_one_point(serve, load):
    first, _, third = serve("A"), serve("B"), serve("C")
    serve("OTHER", participant="GENCO")
    serve("G", "STS")
    totalize(first, "A", "B")
    load("point-readings", readings("A", 0, at={0: 12, 1: 4}), readings("B", 0, at={1: 10}))
    assert (charges("A")["system_support"], charges("B")) == (14 * 24, {})
    for meter, cause in (("B", "already totalized"), ("OTHER", "one customer's"), ("G", "Rate STS"), ("C", "once")):
        with pytest.raises(Refusal, match=cause):
            totalize(third, "C", meter)


def test_riders_c_and_e_lapse_with_their_quarter_and_rider_f_with_its_year(load):
    names = ("rider_c_connection_percent", "rider_e_percent", "rider_f")
    load("rates", RATES + "".join(f"{name},2025-02-01,1\n" for name in names))
    days = (date(2025, 1, 31), date(2025, 3, 31), date(2025, 4, 1), date(2025, 12, 31), date(2026, 1, 1))
    assert [[name in rates_on(day) for name in names] for day in days] == [
        [False, False, False],
        [True, True, True],
        [False, False, True],
        [False, False, True],
        [False, False, False],
    ]


@pytest.mark.parametrize("text", ["59.14: 5", "58: 1; 58.0: 2"])
def test_a_trip_setting_is_neither_rounded_nor_given_twice(text):
    with pytest.raises(BadValue, match="trip settings"):
        parse_ufls(text)


def test_one_customer_s_figures_count_its_own_history_and_everyone_s_demand(serve, load):
    serve("A", "FTS")
    serve("B", participant="GENCO")
    earlier = readings("A", 0, FEBRUARY.shifted(-1), {7: 100})
    load("point-readings", earlier, readings("A", 0, at={0: 8, 1: 4}), readings("B", 0, at={1: 40}))
    load("rates", RATES + "dts_bulk_demand,2026-01-01,10815\ndts_regional_capacity,2026-01-01,2899")
    (bill,) = point_bills(SYSTEM, "A", FEBRUARY)
    assert (bill.use.coincident_mw, bill.use.billing_capacity_mw) == (4, 90)
    (effect,) = rate_effects(FEBRUARY, date(2026, 1, 1), organisation_of("RETAIL"))
    assert effect.change == 4 * 1 + 90 * 100
    assert effect in rate_effects(FEBRUARY, date(2026, 1, 1))
