"""Whole markets, through the `iso-portal` command."""

import csv
from collections import Counter
from decimal import Decimal

from tests.market import ASSETS, EXAMPLES, FEBRUARY, RATES, prices, volumes


def succeed(portal, *arguments):
    result = portal(*arguments)
    assert result.returncode == 0, result.stderr
    return result.stdout


def exported(portal, *arguments):
    return list(csv.DictReader(succeed(portal, "export", *arguments).splitlines()))


def test_the_real_market_of_9_and_10_february_2021_settles_and_the_whole_month_is_refused(portal, shared_data):
    succeed(portal, "load", "assets", shared_data / "asset-list-2021.csv")
    succeed(portal, "load", "rates", shared_data / "rates.csv")
    succeed(portal, "load", "pool-prices", shared_data / "pool-price-2021.csv")
    for day in ("2021-02-09", "2021-02-10"):
        file = shared_data / f"metered-volumes-{day}.csv"
        assert "EIEI/DDE1" in succeed(portal, "load", "volumes", file, "--date", day, "--register-missing")
    assert "$3.17" in succeed(portal, "settle", "2021-02", "--from", "2021-02-09", "--to", "2021-02-10")

    refused = portal("settle", "2021-02")
    assert refused.returncode == 1
    assert "624 hours (2021-02-01 HE 01 to 2021-02-08 HE 24; 2021-02-11 HE 01 to" in refused.stderr
    assert "1,536 holdings" in refused.stderr
    assert len(refused.stderr.splitlines()) < 5

    totals, lines = Counter(), exported(portal, "lines", "2021-02")
    for line in lines:
        totals[line["code"]] += Decimal(line["amount"])
    assert {code: str(total) for code, total in totals.items()} == {
        "energy_purchased": "156370423.70",
        "energy_supplied": "-156370420.53",
        "trading_charge": "297515.82",
    }
    assert [line["amount"] for line in lines if (line["asset"], line["code"]) == ("NX01", "energy_supplied")] == [
        "-821720.55"
    ] * 2


def test_a_fall_back_day_gives_its_expected_lines(portal):
    folder = EXAMPLES / "fall-back-day"
    for kind in ("assets", "rates", "smp", "volumes", "nsis"):
        succeed(portal, "load", kind, folder / f"{kind}.csv")
    succeed(portal, "settle", "2021-11", "--from", "2021-11-07", "--to", "2021-11-07")
    expected = list(csv.DictReader((folder / "expected-lines.csv").read_text().splitlines()))
    assert [{name: line[name] for name in expected[0]} for line in exported(portal, "lines", "2021-11")] == expected


def test_a_month_is_issued_once_and_exported(portal, tmp_path):
    files = {
        "assets": ASSETS,
        "rates": RATES,
        "pool-prices": prices(FEBRUARY.hours),
        "volumes": volumes(FEBRUARY.hours, {"RETAIL,LOAD1": "10"}),
    }
    for kind, text in files.items():
        (tmp_path / kind).write_text(text)
        succeed(portal, "load", kind, tmp_path / kind)
    assert "Issued 3 final statements" in succeed(portal, "issue", "2025-02", "final")
    assert "already issued" in succeed(portal, "issue", "2025-02", "final")
    assert succeed(portal, "export", "statements", "2025-02", "final").splitlines() == [
        "participant,period,basis,code,amount",
        "RETAIL,2025-02,initial,energy_purchased,336000.00",
        "RETAIL,2025-02,initial,trading_charge,3360.00",
        "RETAIL,2025-02,,gst_on_charges,16968.00",
    ]
    assert exported(portal, "calendar", "2025")[1] == {
        "period": "2025-02",
        "preliminary": "2025-03-07",
        "final": "2025-03-21",
        "settlement": "2025-03-28",
    }
