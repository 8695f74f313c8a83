"""Interchange in HE 18 of 10 February 2025, which runs from 17:00."""

from decimal import Decimal

import pytest

from markets.dispatch.stack import market_at
from markets.interties import operations
from markets.interties.models import Transaction
from markets.interties.queries import energy_schedule
from markets.interties.scheduling import run_schedule
from tests.conftest import on
from tests.markets.conftest import EARLY, HOUR, held

DAY, ONE = "2025-02-10", range(HOUR, HOUR + 1)
HEADER = "participant,asset,date,he,path,service,mw\n"


def at(clock):
    return on(DAY, clock)


@pytest.fixture
def trade(offer, people):
    def trade(code, mw, now=EARLY, path="BC", **more):
        return operations.offer_interchange(
            actor=people.trader, now=now, asset=held(code), hours=ONE, path=path, mw=Decimal(mw), **more
        )[0]

    return trade


@pytest.fixture
def flowing(trade, people):
    """flowing(asset, mw, path) offers and tags a transaction in time."""

    def flowing(code, mw, path="BC", **more):
        row = trade(code, mw, path=path, **more)
        tag(people, row, mw)
        return row

    return flowing


def tag(people, row, mw, clock="16:00", name="T1", carries_reserves=True):
    terms = {"tag": name, "mw": Decimal(mw), "source_authority": "BC", "sink_authority": "AB"}
    return operations.submit_tag(
        actor=people.trader, now=at(clock), row=row, carries_reserves=carries_reserves, **terms
    )


def limit(people, mw, now=EARLY, path="BC", direction="import"):
    operations.set_limit(actor=people.controller, now=now, hours=ONE, direction=direction, path=path, mw=Decimal(mw))


def cap(people, row, mw, clock):
    return operations.cap_transaction(actor=people.controller, now=at(clock), row=row, mw=Decimal(mw), reason="A trip")


def schedule(clock="16:45"):
    """Run the scheduler, and return each transaction's scheduled MW, oldest first."""
    run_schedule(now=at(clock))
    return list(Transaction.objects.order_by("id").values_list("scheduled_mw", flat=True))


def settled():
    """Return the MWh of the hour's energy transactions, as text, lowest first."""
    return [f"{mwh.normalize():f}" for mwh in sorted(each.mw for each in energy_schedule(ONE))]


def in_merit_order(clock):
    return {each.asset: each.units / 10_000 for each in market_at(at(clock)).listed()}
