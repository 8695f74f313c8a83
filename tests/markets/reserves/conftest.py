"""Reserve for the on-peak hours of 10 February 2025."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.intervals import hours_between
from markets.reserves import procuring, qualifying
from tests.conftest import on
from tests.markets.conftest import EARLY, HOUR, held

DAY, ONE, CLOSE = "2025-02-10", range(HOUR, HOUR + 1), on("2025-02-09", "11:30")


def owner(people, code):
    return getattr(people, held(code).participant.code.lower())


def qualify(people, code, mw, product="spinning", now=EARLY):
    case = qualifying.apply_to_qualify(
        actor=owner(people, code), now=now, asset=held(code), product=product, mw=Decimal(mw), evidence="Test"
    )
    qualifying.qualify(actor=people.controller, now=now, case=case, mw=Decimal(mw), may_substitute=True)


@pytest.fixture
def session(offer, people):
    """session(market, mw, *offers) clears on-peak spinning reserve, with a bid of $10 or a 10% activation rate."""
    for code, mw in (("GEN1", 80), ("GEN2", 60), ("BAT1", 20)):
        qualify(people, code, mw)

    def session(market, mw, *offers, is_cleared=True, product="spinning"):
        day = hours_between(date(2025, 2, 10), date(2025, 2, 10))
        terms = {
            "period": "on_peak",
            "product": product,
            "bid_price": Decimal(10),
            "activation_percent": Decimal(10),
        }
        made = procuring.post_requirement(
            actor=people.controller, now=EARLY, hours=day, market=market, mw=Decimal(mw), **terms
        )
        for code, *figures in offers:
            given = dict(zip(("mw", "price", "activation_price"), map(Decimal, figures), strict=False))
            procuring.submit_reserve_offer(
                actor=owner(people, code), now=EARLY, asset=held(code), requirement=made, **given
            )
        if is_cleared:
            procuring.clear_sessions(now=CLOSE)
        made.refresh_from_db()
        return made

    return session
