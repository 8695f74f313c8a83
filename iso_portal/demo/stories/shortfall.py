"""A calm evening on which the largest unit trips. The controller works down the checklist of 202.2 and back."""

from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from iso_core.deadlines.operations import open_deadlines
from iso_core.intervals import ONE_DAY, hour_of, start_of
from iso_portal.demo.control_room import ControlRoom, qualify
from iso_portal.demo.stage import Stage
from markets.directives.operations import REPORT, post_notice
from markets.dispatch.shedding import recall_opportunity_service, shed_load
from markets.interties.emergency import end_emergency_imports, tag_emergency_import
from markets.interties.models import Transaction
from markets.interties.operations import cap_transaction, set_limit
from markets.offers.operations import submit_offer
from markets.outages.operations import end_outages, report_outage
from markets.reserves.delivering import activate_standby, end_standby
from markets.reserves.directing import direct_reserves, end_reserve_directives
from markets.sequences import operations as steps
from settlement.tariff.models import Service
from settlement.tariff.operations import requests

OPPORTUNITY_MW = 12
WARNING = "The wind has dropped and a large unit has tripped. Please offer all that you can."


def story(stage: Stage) -> None:
    """After the trip, the merit order has 6,277 MW. Each step adds what its line says."""
    room = ControlRoom(stage, from_hour=18, hours=4, wind_percent=4)
    short = room.hours[:3]
    stage.on(stage.periods[-5].first_date, partial(_take_opportunity_service, room))
    stage.at(room.eve - 10 * ONE_DAY, partial(_qualify_smelter, stage))
    terms = {"period": "on_peak", "product": "supplemental", "market": "standby", "activation_percent": Decimal(5)}
    room.procure("UNO2", 60, {"price": Decimal(4), "activation_price": Decimal(95)}, **terms)
    stage.at(room.eve, partial(_stay_cold, room))

    step, standby = room.step, {"hours": short, "product": "supplemental"}
    round_at = partial(room.round, opportunity=OPPORTUNITY_MW)
    round_at(0, 6050)
    round_at(12, 6200, partial(_trip, room))
    room.at(15, step(steps.warn, text=WARNING, alert="1"))
    round_at(20, 6400, step(activate_standby, **standby, mw=Decimal(60)), step(direct_reserves, mw=Decimal(210)))
    room.at(28, step(set_limit, hours=short, direction="import", path="BC", mw=Decimal(300)))
    round_at(30, 6560, partial(_import, room, short[0]), partial(_import, room, short[1]))  # 100 MW
    room.at(35, partial(_start_cold_unit, room))  # 300 MW, from minute 110
    round_at(60, 6595, step(recall_opportunity_service, mw=Decimal(OPPORTUNITY_MW)))
    room.at(74, step(steps.warn, text="Firm load is about to be shed.", alert="3"))
    round_at(75, 6689, step(shed_load, mw=Decimal(90)))
    # And back, in reverse order.
    round_at(89, 6595, step(shed_load, mw=Decimal(0)))
    room.at(95, partial(_import, room, short[2]))
    round_at(110, 6600, step(recall_opportunity_service, mw=Decimal(0)))
    round_at(120, 6600)
    round_at(145, 6500, step(steps.cancel_long_lead))
    round_at(155, 6400, step(end_emergency_imports, reason="Reserve now covers what is short."))
    round_at(168, 6200, step(end_reserve_directives), step(end_standby, **standby))
    room.at(170, step(steps.withdraw_warning))
    round_at(180, 6050)
    round_at(230, None, partial(_cut_import, room))
    stage.at(start_of(room.hours.stop) + 2 * ONE_DAY, lambda now: end_outages(now=now))


def _take_opportunity_service(room: ControlRoom, now: datetime) -> None:
    """Qualify a pulp mill for Rate DOS, and approve its transaction for the evening."""
    stage, mw = room.stage, Decimal(OPPORTUNITY_MW)
    mill, analyst = stage.member(now, "PAPR"), stage.actor("settlement")
    service, why = Service.objects.filter(point="PAP1").latest("id"), "We would otherwise leave a chipper idle."
    case = requests.apply_for_dos(actor=mill, now=now, service=service, dos_type="7_minutes", mw=mw, explanation=why)
    requests.qualify(actor=analyst, now=now, case=case, mw=mw, criteria=[name for name, _ in requests.CRITERIA])

    def ask(later: datetime) -> None:
        case.refresh_from_db()
        hours = range(room.hours.stop - requests.SHORTEST_TRANSACTION, room.hours.stop)
        asked = requests.request_transaction(actor=mill, now=later, qualification=case, hours=hours, mw=mw)
        requests.approve_transaction(actor=room.controller, now=later, case=asked)

    stage.at(room.eve, ask)


def _qualify_smelter(stage: Stage, now: datetime) -> None:
    stage.load(stage.system, now, "facilities", "smelter.csv", "asset,maximum_mw,technology", [("UNO2", 180, "load")])
    qualify(stage, now, "UNO2", "supplemental", 60)


def _stay_cold(room: ControlRoom, now: datetime) -> None:
    asset = room.stage.holding("JAC2")
    cold = {"is_started": False, "start_up_hours": Decimal("1.25")}
    submit_offer(actor=room.trader(now, asset), now=now, asset=asset, hours=room.hours, **cold)  # type: ignore[arg-type]


def _trip(room: ControlRoom, now: datetime) -> None:
    asset = room.stage.holding("DRG1")
    report_outage(
        actor=room.trader(now, asset),
        now=now,
        asset=asset,
        hours=room.hours,
        start_minute=now.minute,
        outage_type="automatic_forced",
        mw=Decimal(860),
        nature="The unit tripped on high vibration.",
    )


def _import(room: ControlRoom, hour: int, now: datetime) -> None:
    tag_emergency_import(
        actor=room.controller,
        now=now,
        asset=room.stage.holding("OGO4"),
        hour=hour,
        path="BC",
        mw=Decimal(100),
        tag=f"OGO4-{hour % 1000}",
        source_authority="BC",
        sink_authority="AB",
        carries_reserves=True,
    )


def _start_cold_unit(room: ControlRoom, now: datetime) -> None:
    """Direct a start, and post the report that is owed on it the next morning."""
    asset, end_at = room.stage.holding("JAC2"), start_of(room.hours.stop)
    directive = steps.direct_long_lead(actor=room.controller, now=now, asset=asset, mw=Decimal(300), end_at=end_at)
    room.answer(now)
    report = room.step(
        post_notice,
        title=f"Report on directive {directive}",
        text="A long lead time asset was directed to 300 MW, because reserve and emergency imports were not enough.",
        report=open_deadlines(directive.number).get(key__startswith=REPORT),
    )
    room.stage.at(now + timedelta(hours=15), report)


def _cut_import(room: ControlRoom, now: datetime) -> None:
    row = Transaction.objects.get(holding=room.stage.holding("HOC1"), hour=hour_of(now))
    cap_transaction(actor=room.controller, now=now, row=row, mw=Decimal(0), reason="The converter station tripped.")
