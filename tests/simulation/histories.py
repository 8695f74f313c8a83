"""Random histories. Each is plain data: a first month, and the steps that depart from the routine."""

from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from tests.simulation.hours import month_after
from tests.simulation.steps import draw_steps

CALM_MONTHS = 2  # at the end nothing changes, and two statements carry a basis of every earlier month
STEPS_A_MONTH = 9
FOUNDERS = ("GENCO", "RETAIL", "MILL", "TRADER")
COMPANIES = (*FOUNDERS, "NEWCO")
SOURCES, SINKS = ("GEN1", "GEN2", "TRD-"), ("LOAD1", "MILL1", "TRD+")
METERED = ("GEN1", "GEN2", "LOAD1", "MILL1")
CASES = (*["default", "demand", "any"] * 3, "review", "adverse", "security", "dispute", "update", "termination")
HABITS = ("early", "twice", "entered late", "unnamed", "wrong account", "late", "short", "bounced", "never", "never")


class History(NamedTuple):
    first_month: str
    months: int
    steps: list

    def up_to(self, day):
        """Return it without what comes after a day on which it failed."""
        months = min(self.months, self._months_to(day) + CALM_MONTHS)
        return self._replace(months=months, steps=[each for each in self.steps if each.when <= str(day)])

    def later_starts(self):
        """Yield it starting nearer to its first step, the nearest first."""
        start = month_after(date.fromisoformat(self.steps[0].when), 0)
        for first in (start, month_after(start, -2), month_after(start, -6)):
            if (skipped := self._months_to(first)) > 0:
                yield self._replace(first_month=f"{first:%Y-%m}", months=self.months - skipped)

    def _months_to(self, day):
        year, month = map(int, self.first_month.split("-"))
        return (day.year - year) * 12 + day.month - month


def _number(low, high, places):
    return lambda dice: f"{dice.uniform(low, high):.{places}f}"


_WHO, _PICK, _SOON = COMPANIES, range(1000), (0, 0, 0, 1, 3, 8, 25)
_AGO = (1, 1, 2, 2, 3, 4, 5, 6, 7, 9, 14)
_DEAL = {"name": ("Baseload", "Baseload", "Peak"), "source": SOURCES, "sink": SINKS, "days": (1, 20, 90, 200, 300)}
_QUANTITY = ("1", "2.5", "7.3333", "12", "40%", "33.3333%")
# For each act, how often it comes, and what each of its terms is drawn from.
ACTS = {
    "correct_readings": (8, {"asset": METERED, "ago": _AGO, "day": range(28), "mwh": _number(-2, 30, 4)}),
    "correct_prices": (3, {"ago": _AGO, "day": range(28), "price": _number(0, 999, 2)}),
    "spoil_next_files": (3, {"how": ("late", "gap", "gap", "no loads", "no prices", "wrong"), "asset": METERED}),
    "send_true_files": (3, {"ago": _AGO}),
    "reload_asset_list": (2, {}),
    "set_trading_charge": (1, {"in_days": (-200, -40, 35), "value": _number(0.2, 0.9, 3)}),
    "set_gst": (1, {"in_days": (-70, 10, 40), "value": ("5", "6", "7.5")}),
    "set_prime": (1, {"in_days": (-90, -10, 5), "value": _number(2, 8, 2)}),
    "change_tax_status": (2, {"who": _WHO, "wait": _SOON}),
    "add_asset": (1, {"who": _WHO, "kind": ("generator", "load"), "in_days": (2, 15), "wait": _SOON}),
    "transfer": (4, {"asset": METERED, "to": _WHO, "in_days": (1, 4, 30, 60), "wait": _SOON}),
    "retire": (0.5, {"asset": (*SOURCES, *SINKS), "in_days": (1, 20, 60), "wait": _SOON}),
    "give_notice": (0.7, {"who": _WHO, "in_days": (0, 2, 20, 70), "wait": _SOON}),
    "apply": (5, {"who": _WHO, "kind": ("generator", "load", "load"), "wait": _SOON}),
    "review_standing": (1, {"who": _WHO, "suspend": (True, False)}),
    "deal": (6, {**_DEAL, "quantity": _QUANTITY, "in_days": (1, 5, 30), "wait": _SOON}),
    "replace_deal": (6, {"pick": _PICK, "quantity": _QUANTITY, "in_days": (2, 8, 25, 40), "wait": _SOON}),
    "deregister": (2, {"pick": _PICK, "in_days": (1, 7, 25)}),
    "load_deal": (4, {**_DEAL, "quantity": _QUANTITY, "in_days": (-150, -60, -30, -5, 10)}),
    "pay_next_bill": (7, {"who": ("RETAIL", "MILL", "MILL", "TRADER", "NEWCO"), "how": HABITS, "days": (1, 9, 45)}),
    "pay_unasked": (3, {"who": _WHO, "amount": (40_000, 700_000), "how": ("", "", "never came"), "days": (2, 45)}),
    "refund": (3, {"who": _WHO}),
    "dispute": (5, {"who": _WHO, "pick": _PICK, "percent": (2, 10, 50), "apart": (False, False, True), "wait": _SOON}),
    "correct_what_is_disputed": (4, {"pick": _PICK, "day": range(28), "mwh": _number(-2, 30, 4)}),
    "post_security": (
        3,
        {"who": _WHO, "cash": (True, False), "amount": (20_000, 900_000), "days": (20, 100, 500), "wait": _SOON},
    ),
    "amend_security": (3, {"who": _WHO, "pick": _PICK, "percent": (0, 60, 100, 150), "days": (9, 400), "wait": _SOON}),
    "release_security": (3, {"who": _WHO, "pick": _PICK}),
    "demand_security": (1, {"who": _WHO, "amount": (10_000, 500_000), "prepayment": (True, False)}),
    "realise_security": (2, {"who": _WHO, "pick": _PICK}),
    "report_adverse_change": (0.7, {"who": _WHO}),
    "dispute_suspension": (2, {"who": _WHO}),
    "work_a_case": (24, {"kind": CASES, "pick": _PICK}),
    "stop_the_scheduler": (1, {"days": (3, 14, 30, 50)}),
}


def history(seed, months=24):
    """Return the history of a seed."""
    dice = Random(seed)
    first = month_after(date(2023, 1, 1), dice.randrange(12))
    days = (month_after(first, months - CALM_MONTHS + 1) - first).days
    steps = draw_steps(dice, ACTS, months * STEPS_A_MONTH, lambda: str(first + timedelta(days=dice.randrange(days))))
    return History(f"{first:%Y-%m}", months, steps)
