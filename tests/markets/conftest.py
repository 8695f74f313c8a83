"""A small energy market. GEN1 has 300 MW, GEN2 200 MW, and the battery 20 MW each way."""

from decimal import Decimal

import pytest

from iso_core.intervals import hour_of
from markets.dispatch.operations import enter_demand, issue_dispatches
from markets.offers.operations import submit_offer
from markets.offers.rules import parse_blocks
from registration.participants.models import Holding
from tests.conftest import SYSTEM, on
from tests.market import ASSET_HEADER

EARLY = on("2025-02-09")  # before the noon gate for the day below
HOUR = hour_of(on("2025-02-10", "17:00"))  # HE 18, on a Monday
MORE = f"""{ASSET_HEADER}
Second plant,GEN2,Source,Active,Example Trading LP,TRADER,generator
Battery out,BAT1,Source,Active,Example Generation Ltd.,GENCO,storage
Battery in,BAT2,Sink,Active,Example Generation Ltd.,GENCO,storage
Imports,IMP1,Source,Active,Example Trading LP,TRADER,import
Exports,EXP1,Sink,Active,Example Trading LP,TRADER,export
"""
FACILITIES = """asset,maximum_mw,technology,area
GEN1,300,thermal,South
GEN2,200,thermal,North
BAT1,20,storage,
BAT2,20,storage,
LOAD1,100,load,
IMP1,600,intertie,
EXP1,600,intertie,
"""


def held(code):
    return Holding.objects.get(asset__code=code)


def set_up(people, load):
    load("assets", MORE)
    load("facilities", FACILITIES)

    def offer(code, blocks=None, now=EARLY, hours=range(HOUR, HOUR + 1), **terms):
        asset = held(code)
        terms = {name: Decimal(value) if type(value) is int else value for name, value in terms.items()}
        return submit_offer(
            actor=getattr(people, asset.participant.code.lower()),
            now=now,
            asset=asset,
            hours=hours,
            blocks=None if blocks is None else parse_blocks(blocks),
            **{"ramp_rate": Decimal(10), "start_up_hours": Decimal(0), **terms},
        )

    return offer


@pytest.fixture
def offer(people, load):
    """offer(asset, blocks, ...) submits as the asset's holder, by default for `HOUR`."""
    return set_up(people, load)


def dispatch(clock, mw, day="2025-02-10", **demand):
    """{asset: MW} for those that move."""
    enter_demand(actor=SYSTEM, now=on(day, clock), mw=Decimal(mw), **demand)
    made = issue_dispatches(actor=SYSTEM, now=on(day, clock))
    return {each.holding.asset.code + ("" if each.service == "energy" else " down"): each.mw for each in made}
