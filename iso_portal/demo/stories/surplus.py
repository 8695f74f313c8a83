"""A mild, windy night. The controller works down the checklist of 202.5 and back, and then dispatches late."""

from datetime import datetime
from decimal import Decimal
from functools import partial

from iso_core.intervals import ONE_DAY, hour_of
from iso_portal.demo.control_room import ControlRoom, qualify, tag
from iso_portal.demo.stage import Stage
from markets.interties.models import Tag
from markets.interties.operations import accept_late_tag, offer_interchange
from markets.interties.surplus import curtail_imports, restore_imports
from markets.offers.operations import submit_offer
from markets.offers.surplus import open_surplus_step
from markets.sequences import operations as steps

WHY, ENDING = "Offers at $0 are more than the load.", "The surplus is ending."


def story(stage: Stage) -> None:
    """With its imports, the night has 4,882 MW at $0, and the batteries bid for 60 MW."""
    room = ControlRoom(stage, from_hour=2, hours=3, wind_percent=95)
    first, second, _ = room.hours
    for code in ("SAS3", "OGO2"):
        stage.at(room.eve - 10 * ONE_DAY, partial(qualify, stage, code=code, product="regulating", mw=40))
    terms = {"period": "off_peak", "product": "regulating", "market": "active", "bid_price": Decimal(30)}
    room.procure("SAS3", 25, {"price": Decimal(14)}, **terms)

    curtail = partial(room.step, curtail_imports, reason=WHY)
    open_step, close_step = partial(room.step, open_surplus_step, reason=WHY), partial(room.step, steps.close_step)
    room.round(0, 4950)
    room.round(20, 4600, curtail(hour=first, mw=Decimal(230)))
    room.round(30, 4400, curtail(hour=first, mw=Decimal(120)), curtail(hour=second, mw=Decimal(350)))
    room.at(32, open_step(step="more_exports"))
    room.round(36, None, partial(_export, room, 40))
    room.at(40, open_step(step="fewer_imports"))
    room.at(41, open_step(step="less_generation"))
    room.round(45, None, partial(_restate_wind, room, 260))
    room.round(60, 4400, partial(_move_regulating, room))
    # And back, in reverse order.
    room.at(79, room.step(steps.return_regulating))
    room.round(80, 4500, close_step(step="less_generation"), partial(_restate_wind, room, 300))
    room.at(86, close_step(step="fewer_imports"))
    room.round(90, 4600, close_step(step="more_exports"), partial(_export, room, 0))
    room.round(100, 4900, room.step(restore_imports, hour=second, reason=ENDING))
    # Nothing is dispatched in the last hour's first eight minutes, so they are worked out again.
    room.at(120, partial(room.read, 5100, 0))
    room.round(128, None)


def _export(room: ControlRoom, mw: int, now: datetime) -> None:
    asset = room.stage.holding("WIL2")
    trader, hours = room.trader(now, asset), range(hour_of(now), room.hours.stop - 1)
    for row in offer_interchange(actor=trader, now=now, asset=asset, hours=hours, path="SK", mw=Decimal(mw)):
        if (made := tag(trader, now, row)).status == Tag.Status.LATE:
            accept_late_tag(actor=room.controller, now=now, row=made)


def _restate_wind(room: ControlRoom, mw: int, now: datetime) -> None:
    asset, hours = room.stage.holding("UNI1"), range(hour_of(now), room.hours.stop - 1)
    submit_offer(actor=room.trader(now, asset), now=now, asset=asset, hours=hours, available_mw=Decimal(mw))


def _move_regulating(room: ControlRoom, now: datetime) -> None:
    (commitment,) = steps.movable_regulating(now)
    steps.move_regulating(
        actor=room.controller,
        now=now,
        commitment=commitment,
        asset=room.stage.holding("OGO2"),
        mw=commitment.mw,
        reason="The hydro plant can regulate at a lower output.",
    )
