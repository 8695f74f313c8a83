"""February 2025 has 672 hours, here at $50. Every expected amount is worked out from the tariff's 2020 figures."""

from collections import defaultdict
from decimal import Decimal

import pytest

from iso_core.intervals import date_and_he
from settlement.tariff.exports import tariff_rows
from settlement.tariff.models import Service
from tests.market import FEBRUARY, prices


def readings(point, mw, period=FEBRUARY, at=None):
    """A flat demand, except in the quarter-hours of `at`, which are counted from 0 and give MW or (MW, MVAr)."""
    lines = ["point,date,he,quarter,mwh,mvarh"]
    for number, hour in enumerate(period.hours):
        day, he = date_and_he(hour)
        for quarter in range(4):
            value = (at or {}).get(number * 4 + quarter, mw)
            real, reactive = value if isinstance(value, tuple) else (value, None)
            lines.append(f"{point},{day},{he},{quarter + 1},{Decimal(real) / 4},{reactive / 4 if reactive else ''}")
    return "\n".join(lines)


def costs(columns, values, hours=FEBRUARY.hours):
    return f"date,he,{columns}\n" + "".join("{},{},".format(*date_and_he(hour)) + f"{values}\n" for hour in hours)


def set_up(load):
    load("pool-prices", prices(FEBRUARY.hours))

    def serve(point, rate="DTS", participant="RETAIL", **terms):
        terms = {"start_date": "2020-01-01", "contract_mw": 20, "substation_fraction": 1, **terms}
        row = ",".join(map(str, terms.values()))
        load(
            "services",
            f"point,participant,rate,{','.join(terms)}\n{point},{participant},{rate},{row}",
        )
        return Service.objects.latest("id")

    return serve


@pytest.fixture
def serve(people, load):
    return set_up(load)


def charges(point, period=FEBRUARY, participant=None):
    totals = defaultdict(Decimal)
    for row in list(tariff_rows(period, lambda warnings: None))[1:]:
        if row[1] == point and participant in (None, row[0]):
            totals[row[2]] += row[3]
    return {code: float(amount) for code, amount in totals.items()}
