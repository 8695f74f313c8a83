from datetime import date
from decimal import Decimal

from iso_core.intervals import hours_between
from markets.outages.operations import report_outage
from tests.conftest import on
from tests.markets.conftest import held
from tests.settlement.checks import TRADERS, who_may


def test_306_5_an_outage_is_reported_only_by_the_traders_of_the_asset_s_own_holder(offer, people):
    day, terms = date(2025, 2, 10), {"mw": Decimal(120), "outage_type": "planned", "nature": "Work", "contacts": "Desk"}

    def report(actor):
        report_outage(actor=actor, now=on("2024-11-10"), asset=held("GEN1"), hours=hours_between(day, day), **terms)

    assert who_may(people, report, people.genco, outsider=people.trader) == TRADERS
