"""Each rate's rows, from a month's quantities. A row is rounded once."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from iso_core.money import ZERO, format_money, format_rate, round_cents, round_to
from settlement.tariff.rules.schedule import COMPONENTS, DOS_TYPES, TIERS
from settlement.tariff.rules.terms import Inputs, ServiceTerms

RATCHET = Decimal("0.9")
LEAST_POWER_FACTOR, APPARENT_ALLOWANCE = Decimal("0.9"), Decimal("1.11")
MINIMUM_TAKE = Decimal("0.75")
# The names of the rows that depend on every demand service's readings.
COINCIDENT, RESERVE, REBALANCING = "Bulk system, coincident demand", "Reserve", "Rebalancing"
OUTAGES = "Cancelled outages"


class Row(NamedTuple):
    """`name` tells apart a service's rows of one code, from month to month."""

    code: str
    name: str
    working: str
    amount: Decimal


def figure(value: Decimal | Fraction) -> str:
    return f"{round_to(value, 6).normalize():,f}"


def product(code: str, name: str, quantity: Decimal, unit: str, rate: Decimal) -> Row:
    price = f"{'−' if rate < 0 else ''}${format_rate(abs(rate))}"
    return Row(code, name, f"{figure(quantity)} {unit} × {price}", round_cents(quantity * rate))


@dataclass(frozen=True)
class Demand:
    """What Rates DTS and FTS charge on. The fractions are dollars, unrounded."""

    energy_mwh: Decimal
    coincident_mw: Decimal
    billing_capacity_mw: Decimal
    peak_mw: Decimal
    peak_mvar: Decimal
    reserve: Fraction
    rebalancing: Fraction = Fraction(0)
    rainbow: Fraction = Fraction(0)
    opportunity_mw: Decimal = ZERO  # taken under Rate DOS at the peak, which counts toward the power factor
    outages: Fraction = Fraction(0)  # its share of cancelled outages, while `reserve` is an estimate


def billing_capacity(peak: Decimal, earlier_peak: Decimal, contract: Decimal, has_dos: bool) -> tuple[Decimal, str]:
    """The highest of three, and which it was."""
    options = [
        (peak, "this month's peak"),
        (earlier_peak * RATCHET, "90% of the 24-month peak"),
        (contract, "contract capacity, in a month with Rate DOS")
        if has_dos
        else (contract * RATCHET, "90% of contract capacity"),
    ]
    return max(options, key=lambda option: option[0])


def _tiers(inputs: Inputs, terms: ServiceTerms, capacity: Decimal, code: str, prefix: str, sign: int) -> Iterator[Row]:
    fraction = Decimal(terms.substation_fraction)
    yield product(code, "Substation", fraction, "of a substation", sign * inputs.rate(f"{prefix}_substation"))
    for number, width in enumerate((*TIERS, None), start=1):
        taken = capacity if width is None else min(capacity, width * fraction)
        capacity -= taken
        yield product(code, f"Tier {number}", taken, "MW", sign * inputs.rate(f"{prefix}_tier_{number}"))


def rider_c_name(component: str) -> str:
    return f"On {component.replace('_', ' ')}"


def demand_rows(inputs: Inputs, terms: ServiceTerms, use: Demand) -> list[Row]:
    """Rates DTS and FTS, with PSC, UFLS and Riders C and F."""
    rate, energy, capacity, is_dts = inputs.rate, use.energy_mwh, use.billing_capacity_mw, terms.rate == "DTS"
    regional = {
        name: max(rate(f"dts_regional_{name}"), ZERO if is_dts else rate(f"fts_regional_{name}"))
        for name in ("capacity", "energy")
    }
    estimate = f"Estimated: energy × pool price × {format_rate(rate('dts_reserve_estimate_percent'))}%"
    shared = "Each hour's cost, shared by DTS and FTS energy"
    rows = [
        product("connection", COINCIDENT, use.coincident_mw, "MW", rate("dts_bulk_demand")),
        product("connection", "Bulk system, energy", energy, "MWh", rate("dts_bulk_energy")),
        product("connection", "Regional system, billing capacity", capacity, "MW", regional["capacity"]),
        product("connection", "Regional system, energy", energy, "MWh", regional["energy"]),
        *(_tiers(inputs, terms, capacity, "connection", "dts", 1) if is_dts else ()),
        Row("operating_reserve", RESERVE, shared if inputs.reserve_costs else estimate, round_cents(use.reserve)),
        Row("operating_reserve", OUTAGES, shared, round_cents(use.outages)),
        Row("rebalancing", REBALANCING, shared, round_cents(use.rebalancing)),
        product("voltage_control", "Energy", energy, "MWh", rate("dts_voltage_control")),
        Row("voltage_control", "Rainbow must-run", "Fort Nelson's share of each hour's cost", round_cents(use.rainbow)),
        product("system_support", "Highest demand", use.peak_mw, "MW", rate("dts_system_support")),
    ]
    real = use.peak_mw + use.opportunity_mw
    apparent = (real**2 + use.peak_mvar**2).sqrt()
    if 0 < real < LEAST_POWER_FACTOR * apparent and not terms.is_power_factor_waived:
        excess = apparent - APPARENT_ALLOWANCE * real
        rows.append(product("system_support", "Power factor", excess, "MVA", rate("dts_power_factor")))
    if is_dts and terms.psc:
        rows += _tiers(inputs, terms, capacity, "primary_service_credit", "psc", -1)
    for component in COMPONENTS:
        codes = (component, "primary_service_credit") if component == "connection" else (component,)
        base, percent = (
            sum((row.amount for row in rows if row.code in codes), ZERO),
            rate(f"rider_c_{component}_percent"),
        )
        working = f"{format_rate(percent)}% of {format_money(base)}"
        rows.append(Row("rider_c", rider_c_name(component), working, round_cents(base * percent / 100)))
    for setting, mw in terms.ufls.items() if is_dts else ():
        rows.append(
            product("ufls_credit", f"{setting} Hz", Decimal(mw), "MW", -rate(f"ufls_{setting.replace('.', '_')}"))
        )
    if is_dts and not terms.is_rider_f_exempt:
        rows.append(product("rider_f", "Rate DTS", energy, "MWh", rate("rider_f")))
    return rows


class Flow(NamedTuple):
    """Some energy: its MWh, its value at pool price, and that value times the loss factors."""

    mwh: Decimal
    value: Decimal
    losses: Decimal

    def times(self, factor: Decimal) -> "Flow":
        return Flow(*(each * factor for each in self))


def loss_rows(inputs: Inputs, name: str, flow: Flow) -> list[Row]:
    value, calibration = f"{format_money(flow.value)} at pool price", inputs.rate("rider_e_percent")
    factor = figure(flow.losses * 100 / flow.value) if flow.value else "0"
    return [
        Row("losses", name, f"{value} × {factor}%", round_cents(flow.losses)),
        Row("rider_e", name, f"{value} × {format_rate(calibration)}%", round_cents(flow.value * calibration / 100)),
    ]


def _greater(*options: list[Row]) -> list[Row]:
    return max(options, key=lambda rows: sum(row.amount for row in rows))


def _fee(inputs: Inputs, name: str) -> Row:
    return product("transaction_fee", name, Decimal(1), "month", inputs.rate("transaction_fee"))


def supply_rows(inputs: Inputs, terms: ServiceTerms, flow: Flow) -> list[Row]:
    """Rate STS, with Riders E and J."""
    return [
        *loss_rows(inputs, "Rate STS", flow),
        product("regulated_unit", "Regulated MW", Decimal(terms.regulated_mw), "MW", inputs.rate("sts_regulated_unit")),
        product("rider_j", "Wind energy", flow.mwh if terms.is_wind else ZERO, "MWh", inputs.rate("rider_j")),
    ]


def opportunity_rows(
    inputs: Inputs, terms: ServiceTerms, taken: dict[str, Decimal], approved: dict[str, Decimal], flow: Flow
) -> list[Row]:
    """Rate DOS 3. `taken` and `approved` are MWh by type."""

    def priced(by_type: dict[str, Decimal], words: str, factor: Decimal) -> list[Row]:
        return [
            product(
                "demand_opportunity",
                f"DOS {DOS_TYPES[kind][0]}{words}",
                mwh * factor,
                "MWh",
                inputs.rate(f"dos_{kind}"),
            )
            for kind, mwh in by_type.items()
        ]

    used = priced(taken, "", Decimal(1)) + loss_rows(inputs, "Rate DOS", flow)
    rider_f = product(
        "rider_f", "Rate DOS", ZERO if terms.is_rider_f_exempt else flow.mwh, "MWh", inputs.rate("rider_f")
    )
    return [*_greater(used, priced(approved, ", 75% minimum", MINIMUM_TAKE)), _fee(inputs, "Rate DOS"), rider_f]


def intertie_rows(inputs: Inputs, terms: ServiceTerms, flow: Flow, hour_ahead: Flow) -> list[Row]:
    """Rates IOS, XOS and XOM. A merchant line's exports bear no losses."""
    name = f"Rate {terms.rate}"
    if not flow.mwh and not hour_ahead.mwh:
        return []
    if terms.rate == "IOS":
        return [*loss_rows(inputs, name, flow), _fee(inputs, name)]
    options = [
        [
            product("export_opportunity", words, each.mwh, "MWh", inputs.rate(f"{terms.rate.lower()}_energy")),
            *(loss_rows(inputs, words, each) if terms.rate == "XOS" else ()),
        ]
        for words, each in ((name, flow), (f"{name}, 75% minimum", hour_ahead.times(MINIMUM_TAKE)))
    ]
    return [*_greater(*options), _fee(inputs, name)]
