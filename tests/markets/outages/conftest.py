from datetime import date
from decimal import Decimal

import pytest

from iso_core.intervals import hours_between
from markets.outages.operations import report_outage
from tests.conftest import on
from tests.markets.conftest import held

DAY = date(2025, 2, 10)


@pytest.fixture
def report(offer, people):
    """report(...) reports an outage, by default a planned one of GEN1 from noon to midnight on `DAY`."""

    def report(day="2024-11-10", code="GEN1", mw=120, hours=None, clock="10:00", **terms):
        asset, terms = held(code), {"outage_type": "planned", "nature": "Work", "contacts": "Desk", **terms}
        actor, hours = getattr(people, asset.participant.code.lower()), hours or hours_between(DAY, DAY)[12:]
        return report_outage(actor=actor, now=on(day, clock), asset=asset, hours=hours, mw=Decimal(mw), **terms)

    return report
