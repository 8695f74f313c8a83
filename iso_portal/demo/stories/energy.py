"""Generators offer, the controller follows today's demand, and a slow unit that was called on claims its costs."""

from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from iso_core.accounts.models import Organisation
from iso_core.intervals import (
    Period,
    date_and_he,
    first_hour,
    hour_of,
    local_date,
    minute_of,
    overlap,
    start_of,
    start_of_minute,
)
from iso_core.money import dollars, mwh
from iso_portal.demo import feed
from iso_portal.demo.cast import ASSETS, FARMS, DemoAsset
from iso_portal.demo.stage import Stage
from markets.directives.operations import answer_directive, declare, end_declaration, issue_directive
from markets.dispatch import alarms, forecasting, operations, pricing
from markets.dispatch.readings import reject_reading
from markets.facilities.operations import set_facility
from markets.offers.operations import submit_control, submit_offer, submit_standing
from markets.offers.rules import OfferedBlock
from markets.prices.operations import give_price
from settlement.claims.operations import submit_claim
from settlement.claims.owners import record_owner

TECHNOLOGY = {
    **dict.fromkeys(("gas", "cogen", "peaker"), "thermal"),
    **dict.fromkeys(("discharge", "charge"), "storage"),
    **dict.fromkeys(("import", "export"), "intertie"),
    **{shape: shape for shape in ("hydro", "wind", "solar")},
}
# Each shape's blocks, as a percentage of its size and a price.
CURVES = {
    "gas": [(40, 0), (25, 24), (20, 41), (10, 78), (5, 420)],
    "cogen": [(70, 0), (20, 33), (10, 96)],
    "peaker": [(50, 64), (30, 185), (20, 760)],
    "hydro": [(25, 0), (35, 58), (40, 310)],
    "wind": [(100, 0)],
    "solar": [(100, 0)],
    "discharge": [(100, 140)],
    "charge": [(100, 18)],
}
FORGETFUL = "NEV2"  # it never offers


def story(stage: Stage) -> None:
    stage.at(stage.opening, partial(_open, stage))
    for period in stage.periods:
        stage.at(stage.by(stage.calendar.after(period.last_date, 2)), partial(_load_dispatches, stage, period))
    stage.ago(30, partial(_long_lead, stage), hour=16)
    stage.ago(12, partial(_limited_operations, stage))
    midnight = start_of(first_hour(stage.today))
    stage.at(midnight - timedelta(hours=5), partial(_prepare_today, stage))
    for minute in range(minute_of(midnight), minute_of(stage.now), 30):
        stage.at(start_of_minute(minute), partial(_dispatch, stage))
    stage.at(stage.now, partial(_dispatch, stage))
    stage.at(midnight - timedelta(minutes=40), partial(_lose_the_feed, stage))
    stage.at(stage.now, lambda now: pricing.close_hours(now=now))
    stage.at(stage.now, lambda now: operations.set_following(actor=stage.actor("controller"), now=now, is_on=True))
    stage.ago(1, partial(_correct_price, stage))
    stage.at(stage.now, lambda now: forecasting.publish_forecasts(now=now))


def _blocks(asset: DemoAsset, number: int) -> list[OfferedBlock]:
    return [
        OfferedBlock(
            Decimal(price and price * 100 + number * 37 % 900) / 100,
            Decimal(asset.mw * percent) / 100,
            price > 0 or asset.shape not in ("gas", "cogen"),
        )
        for percent, price in CURVES[asset.shape]
    ]


def _open(stage: Stage, now: datetime) -> None:
    rows = [
        (a.code, a.mw, TECHNOLOGY[a.shape], "North" if a.code < "J" else "South")
        for a in ASSETS
        if a.shape in TECHNOLOGY
    ]
    stage.load(stage.system, now, "facilities", "facilities.csv", "asset,maximum_mw,technology,area", rows)
    stage.load(
        stage.system, now, "rates", "gas.csv", "name,effective_from,value", [("gas_price", "2020-01-01", "4.80")]
    )
    exempt = {"maximum_mw": Decimal(6), "technology": "solar", "is_limit_exempt": True}
    set_facility(actor=stage.actor("registration"), now=now, asset=stage.holding("NEV3"), **exempt)
    for code, mw in (("WIRE", 4200), ("NOWH", 600)):
        organisation = stage.participant(code).organisation
        operations.set_load_share(actor=stage.system, now=now, organisation=organisation, mw=Decimal(mw))
    for number, asset in enumerate(ASSETS):
        if asset.shape not in CURVES or asset.code == FORGETFUL:
            continue
        who = {"actor": stage.member(now, asset.company.code), "now": now, "asset": stage.holding(asset.code)}
        submit_standing(
            **who,  # type: ignore[arg-type]
            blocks=_blocks(asset, number),
            available_mw=Decimal(asset.mw),
            minimum_stable_mw=Decimal(asset.mw * 3 * (asset.shape in ("gas", "cogen"))) / 10,
            ramp_rate=Decimal(max(asset.mw // (10 if asset in FARMS else 40), 2)),
            start_up_hours=Decimal(6 if asset.shape == "gas" else 0),
        )
        submit_control(**who, start_date=now.date(), parties=asset.company.name)  # type: ignore[arg-type]


def _load_dispatches(stage: Stage, period: Period, now: datetime) -> None:
    """The peaking units that ran were dispatched at the hour's highest price, for the minutes that it lasted."""
    market, rows = stage.market, []
    for hour in overlap(period.hours, range(market.hours.start, first_hour(stage.today))):
        if hour in stage.dispatched:
            continue
        prices = market.minute_prices[hour - market.hours.start].tolist()
        top = max(prices)
        for asset, readings in zip(ASSETS, market.readings, strict=True):
            if asset.shape in ("peaker", "discharge") and (units := readings[hour - market.hours.start]) > 0:
                block = ("energy", dollars(top), mwh(units), prices.index(top), prices.count(top))
                rows.append((asset.code, *date_and_he(hour), *block))
    if rows:
        header = "asset,date,he,service,price,mw,start_minute,minutes"
        stage.load(stage.actor("controller"), now, "dispatches", f"dispatches-{period}.csv", header, rows)


def _long_lead(stage: Stage, now: datetime) -> None:
    asset, trader = stage.holding("JAC2"), stage.actor("generator")
    directive = issue_directive(
        actor=stage.actor("controller"),
        now=now,
        kind="long_lead",
        asset=asset,
        mw=Decimal(160),
        end_at=now + timedelta(hours=4),
        text="A shortfall is forecast for the evening peak.",
    )
    answer_directive(actor=trader, now=now, row=directive)
    claim = partial(submit_claim, actor=trader, asset=asset, event=directive, claimed=Decimal(148_000))
    stage.ago(4, lambda later: claim(now=later, explanation="A cold start, fuel, and a crew called out."))
    owner = Organisation.objects.create(name="Example Plant Holdings Ltd.")
    record_owner(
        actor=stage.actor("registration"), now=now, asset=asset.asset, organisation=owner, start_date=local_date(now)
    )


def _correct_price(stage: Stage, now: datetime) -> None:
    reason = "A block that had been restated was left in the merit order for five minutes."
    terms = {"price": Decimal("41.07"), "first_minute": 20, "last_minute": 24, "reason": reason}
    give_price(actor=stage.seconded("settlement"), now=now, hour=hour_of(now) - 9 * 24, **terms)  # type: ignore[arg-type]


def _limited_operations(stage: Stage, now: datetime) -> None:
    actor, reasons = stage.actor("controller"), "The control centre was evacuated for a fire alarm."
    row = declare(actor=actor, now=now, kind="limited", reasons=reasons, expected_end_at=now + timedelta(hours=1))
    stage.at(now + timedelta(minutes=40), lambda later: end_declaration(actor=actor, now=later, row=row))


def _prepare_today(stage: Stage, now: datetime) -> None:
    controller, trader = stage.actor("controller"), stage.actor("generator")
    feed.give_forecasts(stage, first_hour(stage.today), now)
    today = range(first_hour(stage.today), first_hour(stage.today) + 23)
    down = [OfferedBlock(Decimal(-12), Decimal(60))]
    submit_offer(actor=trader, now=now, asset=stage.holding("JAC1"), hours=today, service="dds", blocks=down)
    submit_offer(
        actor=trader, now=now, asset=stage.holding("JAC2"), hours=today, available_mw=Decimal(360), reason="constraint"
    )
    text = "Support voltage in the north."
    issue_directive(actor=controller, now=now, kind="must_run", asset=stage.holding("GRI3"), mw=Decimal(210), text=text)


def _lose_the_feed(stage: Stage, now: datetime) -> None:
    """A reading of zero is held and raises an alarm, which the controller answers by rejecting it."""
    controller = stage.actor("controller")
    feed.give_readings(stage, now)
    reading = operations.enter_demand(actor=controller, now=now, mw=Decimal(0))
    operations.set_following(actor=controller, now=now, is_on=True)
    alarms.watch(now=now)
    operations.set_following(actor=controller, now=now, is_on=False)
    reason = "The link to the control centre dropped for a minute."
    stage.at(
        now + timedelta(minutes=2),
        lambda later: reject_reading(actor=controller, now=later, row=reading, reason=reason),
    )


def _dispatch(stage: Stage, now: datetime) -> None:
    """Take the feed's readings and dispatch on them. The demo's own trader has yet to acknowledge this hour's."""
    feed.give_readings(stage, now)
    issued = operations.issue_dispatches(actor=stage.actor("controller"), now=now)
    is_over = hour_of(now) < hour_of(stage.now)
    answered = [each for each in issued if is_over or each.holding.participant.code != feed.VISITOR]
    feed.acknowledge(stage, min(now + timedelta(seconds=40), stage.now), answered)


# Released names
from iso_portal.demo.released import AVAILABLE_PERCENT as AVAILABLE_PERCENT
