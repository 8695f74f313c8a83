"""Recomputing a statement from its basis file, with no database. It shares no arithmetic with the run but rounding."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from iso_core.errors import Refusal
from iso_core.money import ZERO, round_cents, round_to

FORMAT, VERSION = "iso-portal statement basis", 1
SEVERAL_RATES_VERSION = 2  # each line gives its own rate of GST, which is rounded once for each side and rate
_SIGNS = {"energy_supplied": ("source", -1), "energy_purchased": ("sink", 1)}


@dataclass(frozen=True)
class Verdict:
    """`recomputed` is None for an amount that is given, such as a fee."""

    what: str
    stated: Decimal
    recomputed: Decimal | None

    @property
    def result(self) -> str:
        return "given" if self.recomputed is None else "agrees" if self.recomputed == self.stated else "DIFFERS"


def verify(content: bytes) -> list[Verdict]:
    """Return a verdict for each line, and last for the total."""
    try:
        basis = json.loads(content)
        if basis["format"] != FORMAT or basis["version"] not in (VERSION, SEVERAL_RATES_VERSION):
            versions = f"version {VERSION} or {SEVERAL_RATES_VERSION}"
            raise Refusal(f"This program reads {versions} of a statement's basis file. Upgrade it.", code="bad_file")
        return list(_verdicts(basis))
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        raise Refusal(
            f"This is not a whole basis file, as downloaded from a statement ({error!r}).", code="bad_file"
        ) from error


def _verdicts(basis: dict[str, Any]) -> Iterator[Verdict]:
    taxable: defaultdict[tuple[str, Decimal], Decimal] = defaultdict(Decimal)
    whole_months: dict[int, Decimal] = {}
    total = ZERO
    for position, line in enumerate(basis["lines"], 1):  # a line comes after those that it is worked out from
        stated, recomputed = Decimal(line["amount"]), None
        percent = Decimal(basis["gst_percent"] if basis["version"] == VERSION else line["gst_percent"] or 0)
        if line["code"] in ("gst_on_charges", "gst_on_payments"):
            recomputed = round_cents(taxable[line["code"], percent] * percent / 100)
        elif working := line.get("taking_back"):
            at = working["figure_line"]
            figure = whole_months[at] if at else Decimal(working["figure"])
            recomputed = _taken_back(working["advances"], figure) - Decimal(line["billed_before"])
        elif line["basis"] and line["code"] in _RECOMPUTERS:
            whole = _RECOMPUTERS[line["code"]](basis["months"][line["period"]], line)
            recomputed = whole - _billed_before(line)
        amount = stated if recomputed is None else recomputed
        taxable[line["taxed_under"], percent] += amount
        whole_months[position] = amount + Decimal(line.get("billed_before", 0))
        total += amount
        yield Verdict(
            " ".join(filter(None, (line[key] for key in ("period", "basis", "code", "asset")))), stated, recomputed
        )
    yield Verdict("net amount", Decimal(basis["total"]), total)


def _billed_before(line: dict[str, Any]) -> Decimal:
    """Return what a line is a difference from. If an earlier system billed its month, its parts must add up."""
    stated = Decimal(line["billed_before"])
    if (parts := line.get("billed_before_parts")) and sum(map(Decimal, parts.values())) != stated:
        raise ValueError(f"the parts of what was billed before do not add up to {stated}")
    return stated


def _taken_back(advances: list[dict[str, str]], figure: Decimal) -> Decimal:
    """Return how much of the last advance is above `figure`. Each covers the next dollars that no older one does."""
    covered: list[tuple[Decimal, Decimal]] = []
    own: list[tuple[Decimal, Decimal]] = []
    for advance in advances:
        top, left, own = Decimal(advance["disputed"]), Decimal(advance["credit"]), []
        for high, low in sorted(covered, reverse=True):
            if (room := min(top - high, left)) > 0:
                own.append((top, top - room))
                left -= room
            top = min(top, low)
        own += [(top, top - left)] if left else []
        covered += own
    return sum((max(high - max(low, figure), ZERO) for high, low in own), ZERO)


def _energy(month: dict[str, Any], line: dict[str, Any]) -> Decimal:
    holding = month["assets"].get(line["asset"])
    if holding is None:
        return ZERO
    amount = ZERO
    for at, (price, rate, reading) in enumerate(
        zip(month["pool_prices"], month["trading_charges"], holding["readings"], strict=True)
    ):
        metered = Decimal(reading or 0)
        instructed = sum((_volume(each, at, metered) for each in holding["instructions"]), ZERO)
        if line["code"] == "trading_charge":
            amount += max(abs(metered), instructed) * Decimal(rate)
        elif holding["direction"] == _SIGNS[line["code"]][0]:
            amount += round_cents(_SIGNS[line["code"]][1] * (metered - instructed) * Decimal(price))
    return round_cents(amount)


def _volume(instruction: dict[str, Any], at: int, metered: Decimal) -> Decimal:
    if not any(first <= at < stop for first, stop in instruction["in_effect"]):
        return ZERO
    if instruction["hourly_mwh"] is not None:
        return Decimal(instruction["hourly_mwh"][at])
    if instruction["percent"] is None:
        return Decimal(instruction["mwh"])
    return round_to(max(metered, ZERO) * Decimal(instruction["percent"]) / 100, 4)


def _dispatches(month: dict[str, Any], line: dict[str, Any], *services: str) -> dict[int, list[dict[str, Any]]]:
    by_hour = defaultdict(list)
    for each in month["assets"].get(line["asset"], {}).get("dispatches", ()):
        if each["service"] in services:
            by_hour[each["at"]].append(each)
    return by_hour


def _on_the_margin(month: dict[str, Any], line: dict[str, Any]) -> Decimal:
    amount, sign = ZERO, -1 if line["code"] == "load_margin_credit" else 1
    for at, rows in _dispatches(month, line, "energy", "tcr").items():
        holding = month["assets"][line["asset"]]
        blocks: defaultdict[tuple[Fraction, str], Fraction] = defaultdict(Fraction)
        for each in rows:
            blocks[sign * Fraction(each["price"]), each["service"]] += Fraction(each["mw"]) * each["minutes"] / 60
        a, b = Fraction(holding["readings"][at] or 0), Fraction(0)
        for (price, service), energy in sorted(blocks.items()):
            margin = price - sign * Fraction(month["pool_prices"][at])
            code = "tcr_payment" if service == "tcr" else "uplift_payment"
            if line["code"] == (code if holding["direction"] == "source" else "load_margin_credit") and margin > 0:
                amount -= round_cents(max(min(a - b, energy), Fraction(0)) * margin)
            b += energy
    return amount


def _dispatch_down(month: dict[str, Any], line: dict[str, Any]) -> Decimal:
    amount = ZERO
    for at, rows in _dispatches(month, line, "dds").items():
        worth = sum(
            max(Fraction(price) + Fraction(each["price"]), Fraction(0)) * Fraction(each["mw"])
            for each in rows
            for price in month["minute_prices"][str(at)][each["start_minute"] :][: each["minutes"]]
        )
        amount -= round_cents(Fraction(worth) / 60)
    return amount


def _share(month: dict[str, Any], line: dict[str, Any]) -> Decimal:
    side = "source" if line["code"] == "dds_charge" else "sink"
    own = [each for each in month["assets"].values() if each["direction"] == side and each["kind"] != "import"]
    cents = 0
    for pot in month["shares"].get(line["code"], ()):
        weight = sum(Fraction(each["readings"][pot["at"]] or 0) for each in own)
        cents += int(Fraction(pot["total"]) * 100 * weight / Fraction(pot["market_mwh"])) + pot["left_over_cent"]
    return Decimal(cents).scaleb(-2)


def _reserve(month: dict[str, Any], line: dict[str, Any]) -> Decimal:
    amount = ZERO
    for each in month["assets"].get(line["asset"], {}).get("reserves", ()):
        price = Fraction(each["price"])
        rate = max(Fraction(month["pool_prices"][each["at"]]) + price, Fraction(0)) if each["is_active"] else price
        activation = Fraction(each["activated_mw_minutes"]) / 60 * Fraction(each["activation_price"])
        stretches = each.get("minutes") or [{"mw": each["mw"], "minutes": 60}]
        held = sum(Fraction(one["mw"]) * Fraction(one["minutes"]) / 60 for one in stretches)
        amount -= round_cents(rate * held + activation)
    return amount


_RECOMPUTERS = {
    "reserve_payment": _reserve,
    **dict.fromkeys((*_SIGNS, "trading_charge"), _energy),
    **dict.fromkeys(("uplift_payment", "tcr_payment", "load_margin_credit"), _on_the_margin),
    **dict.fromkeys(("uplift_charge", "load_margin_charge", "dds_charge"), _share),
    "dds_payment": _dispatch_down,
}
RECOMPUTED_CODES = tuple(_RECOMPUTERS)
