"""The tariff's rates, with the 2020 values as defaults, and the codes that its rows are billed under."""

from datetime import date
from decimal import Decimal

from iso_core.rates.catalogue import RateDefinition, define_rate
from settlement.runs.rules.codes import define_code

TARIFF_RATES: list[RateDefinition] = []
TIERS = (Decimal("7.5"), Decimal("9.5"), Decimal(23))  # MW for each whole substation; a fourth tier takes the rest
TRIP_SETTINGS = {"59.1": 65, "58.9": 60, "58.7": 55, "58.5": 50, "58.3": 45, "58.1": 40, "58.0": 35}
DOS_TYPES = {"7_minutes": ("7 Minutes", "6.11"), "1_hour": ("1 Hour", "17.85"), "term": ("Term", "110.44")}
REGIONS = {"northwest": 10, "northeast": 20, "edmonton": 30, "central": 50, "calgary": 40, "south": 20}
COMPONENTS = ("connection", "operating_reserve", "rebalancing", "voltage_control", "system_support")
_PER_MW = "$/MW a month"


def _rate(name: str, title: str, unit: str, rule: str, default: str | int | None, **options: object) -> None:
    value = None if default is None else Decimal(default)
    TARIFF_RATES.append(define_rate(RateDefinition(name, title, unit, rule, value, **options)))  # type: ignore[arg-type]


_rate("dts_bulk_demand", "DTS bulk system, coincident demand", _PER_MW, "DTS 3(1)(a)", 10_814)
_rate("dts_bulk_energy", "DTS bulk system, energy", "$/MWh", "DTS 3(1)(b)", "1.13")
_rate("dts_regional_capacity", "DTS regional system, billing capacity", _PER_MW, "DTS 3(1)(c)", 2799)
_rate("dts_regional_energy", "DTS regional system, energy", "$/MWh", "DTS 3(1)(d)", "0.86")
_rate("dts_substation", "DTS substation", "$ a month", "DTS 3(1)(e)", 14_291)
_rate("psc_substation", "PSC substation", "$ a month", "PSC 2(2)(a)", 11_290)
for _tier, (_charge, _credit) in enumerate(((4703, 3715), (2789, 2203), (1867, 1475), (1150, 1150)), start=1):
    _rate(f"dts_tier_{_tier}", f"DTS point of delivery, tier {_tier}", _PER_MW, "DTS 3(1)", _charge)
    _rate(f"psc_tier_{_tier}", f"PSC tier {_tier}", _PER_MW, "PSC 2(2)", _credit)
_rate("dts_reserve_estimate_percent", "DTS operating reserve estimate", "% of pool price", "DTS 4(2)", "7.13")
_rate("dts_voltage_control", "DTS voltage control", "$/MWh", "DTS 6", "0.05")
_rate("dts_system_support", "DTS other system support", _PER_MW, "DTS 7(a)", 24)
_rate("dts_power_factor", "DTS power factor", "$/MVA", "DTS 7(b)", 400)
_rate("fts_regional_capacity", "Fort Nelson's own regional rate, billing capacity", _PER_MW, "FTS 3(3)", 0)
_rate("fts_regional_energy", "Fort Nelson's own regional rate, energy", "$/MWh", "FTS 3(3)", 0)
for _name, (_title, _value) in DOS_TYPES.items():
    _rate(f"dos_{_name}", f"DOS {_title}", "$/MWh", "DOS 3(1)", _value)
_rate("dos_qualification_fee", "DOS pre-qualification fee", "$", "Tariff 9.2(2)", 5000, places=2)
_rate("xos_energy", "XOS export", "$/MWh", "XOS 3(1)", 8)
_rate("xom_energy", "XOM export", "$/MWh", "XOM 3(1)", 8)
_rate("transaction_fee", "DOS, IOS, XOS and XOM transaction fee", "$ a month", "DOS 3(3)", 500)
for _setting, _level in TRIP_SETTINGS.items():
    _rate(f"ufls_{_setting.replace('.', '_')}", f"UFLS credit at {_setting} Hz", _PER_MW, "UFLS 3(2)", _level)
_rate("sts_regulated_unit", "STS regulated generating unit", _PER_MW, "STS 3", 15)
_SIGNED = {"lowest": Decimal(-100), "highest": Decimal(100)}
for _name in COMPONENTS:
    _rate(
        f"rider_c_{_name}_percent", f"Rider C on {_name.replace('_', ' ')}", "%", "Rider C", None, months=3, **_SIGNED
    )
_rate("rider_e_percent", "Rider E losses calibration", "%", "Rider E", None, months=3, **_SIGNED)
_YEAR_2020 = (date(2020, 1, 1), date(2020, 12, 31))
_rate(
    "rider_f",
    "Rider F Balancing Pool allocation",
    "$/MWh",
    "Rider F",
    "2.50",
    default_days=_YEAR_2020,
    months=12,
    **_SIGNED,
)
_rate("rider_j", "Rider J wind forecasting", "$/MWh", "Rider J", 0, **_SIGNED)
for _name, _thousands in REGIONS.items():
    _rate(f"contribution_{_name}", f"Owner's contribution, {_name.title()}", "$/MW", "Tariff 7.3", _thousands * 1000)
_rate("tariff_threshold", "Least interim or final difference billed", "$", "Tariff 10.2(3)", 1000, places=2)
_rate("tariff_load_factor_percent", "Load factor assumed for a new service", "%", "103.3(3)", 65, highest=Decimal(100))

for _name, _title, _rule in (
    ("connection", "Connection charge", "DTS 3"),
    ("operating_reserve", "Operating reserve charge", "DTS 4"),
    ("rebalancing", "Constraint rebalancing charge", "DTS 5"),
    ("voltage_control", "Voltage control charge", "DTS 6"),
    ("system_support", "Other system support services", "DTS 7"),
    ("primary_service_credit", "Primary service credit", "PSC 2"),
    ("ufls_credit", "Underfrequency load shedding credit", "UFLS 3"),
    ("demand_opportunity", "Demand opportunity service", "DOS 3"),
    ("export_opportunity", "Export opportunity service", "XOS and XOM 3"),
    ("transaction_fee", "Transaction fee", "DOS, IOS, XOS and XOM"),
    ("losses", "Losses charge", "501.10"),
    ("regulated_unit", "Regulated unit connection cost", "STS 3"),
    ("rider_a", "Duplication avoidance rider", "Riders A1 to A4"),
    ("rider_c", "Deferral account rider", "Rider C"),
    ("rider_e", "Losses calibration rider", "Rider E"),
    ("rider_f", "Balancing Pool rider", "Rider F"),
    ("rider_j", "Wind forecasting rider", "Rider J"),
    ("qualification_fee", "DOS pre-qualification fee", "Tariff 9.2(2)"),
):
    define_code(_name, _title, _rule, is_payment=_name.endswith("_credit"), is_tariff=True)
