"""A few hours of the history that are dispatched here, minute by minute, and then metered as they were dispatched.

Their weather and demand are set by the story, so that they come out the same in every season.
"""

from collections import Counter
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from iso_core.accounts.actors import Actor
from iso_core.intervals import ONE_DAY, at_local, date_and_he, hour_of, start_of
from iso_core.money import share_units
from iso_portal.demo import feed
from iso_portal.demo.cast import ASSETS, FARMS, SHAPES
from iso_portal.demo.stage import Scene, Stage
from iso_portal.demo.weather import IS_FIRM
from markets.directives.models import Directive
from markets.directives.operations import answer_directive
from markets.dispatch import operations, pricing
from markets.dispatch.queries import round_at
from markets.interties.models import Tag, Transaction
from markets.interties.operations import offer_interchange, submit_tag
from markets.interties.scheduling import run_schedule
from markets.reserves import procuring, qualifying
from registration.participants.models import Holding

FULL_PATHS = [("WIL1", "BC", 200), ("CHI1", "MT", 110), ("HOC1", "SK", 40)]  # each import takes its path's limit
ANSWERED_IN = timedelta(seconds=40)


def bad_day(stage: Stage) -> date:
    """Return the day of the surplus and the shortfall: the third business day of the month before last.

    It has been billed, and is long enough ago that the hours since are left to their files of prices.
    """
    return stage.calendar.after(stage.periods[-4].last_date, 3)


def qualify(stage: Stage, now: datetime, code: str, product: str, mw: int) -> None:
    """Qualify an asset for some reserve."""
    asset, evidence = stage.holding(code), "A test of its response, witnessed by the ISO."
    trader = stage.member(now, asset.participant.code)
    case = qualifying.apply_to_qualify(
        actor=trader, now=now, asset=asset, product=product, mw=Decimal(mw), evidence=evidence
    )
    qualifying.qualify(actor=stage.actor("controller"), now=now, case=case, mw=case.mw)


def tag(actor: Actor, now: datetime, row: Transaction) -> Tag:
    """Submit an e-tag for all that a transaction offers."""
    source, sink = (row.path, "AB") if row.direction == "import" else ("AB", row.path)
    return submit_tag(
        actor=actor,
        now=now,
        row=row,
        tag=f"{row.holding.asset.code}-{row.hour % 1000}",
        mw=row.offered_mw,
        source_authority=source,
        sink_authority=sink,
        carries_reserves=True,
    )


class ControlRoom:
    """Some hours of the bad day, from an hour of the clock, with no sun and the wind at a percentage of capability."""

    def __init__(self, stage: Stage, *, from_hour: int, hours: int, wind_percent: int) -> None:
        self.stage, day = stage, bad_day(stage)
        first = hour_of(at_local(day, time(from_hour)))
        self.hours, self.eve = range(first, first + hours), at_local(day - ONE_DAY, time(9))
        self._potentials = {farm.code: Decimal(farm.mw * wind_percent * (farm.shape == "wind")) / 100 for farm in FARMS}
        stage.dispatched.update(self.hours)
        stage.at(self.eve, self._offer_imports)
        for hour in self.hours:
            stage.at(start_of(hour) - timedelta(minutes=15), lambda now: run_schedule(now=now))
        stage.at(start_of(self.hours.stop), self._meter)
        # Closing them also closes the hours around, which by the month's end have their loaded prices.
        stage.on(stage.periods[-2].first_date, lambda now: pricing.close_hours(now=now), hour=1)

    @property
    def controller(self) -> Actor:
        return self.stage.actor("controller")

    def trader(self, now: datetime, asset: Holding) -> Actor:
        return self.stage.member(now, asset.participant.code)

    def at(self, minute: int, scene: Scene) -> None:
        """Put a scene some minutes after the start."""
        self.stage.at(start_of(self.hours.start) + timedelta(minutes=minute), scene)

    def round(self, minute: int, demand: int | None, *steps: Scene, opportunity: int = 0) -> None:
        """Take a reading of demand if there is one, then some steps, and then dispatch."""
        if demand:
            self.at(minute, partial(self.read, demand, opportunity))
        for scene in (*steps, self._dispatch):
            self.at(minute, scene)

    def step(self, operation: Callable[..., object], **terms: object) -> Scene:
        """Return a scene in which the controller does something."""
        return lambda now: operation(actor=self.controller, now=now, **terms)

    def read(self, demand: int, opportunity: int, now: datetime) -> None:
        """Enter the demand, and the wind."""
        feed.read_farms(now, self._potentials)
        operations.enter_demand(actor=feed.FEED, now=now, mw=Decimal(demand), opportunity_mw=Decimal(opportunity))

    def answer(self, now: datetime) -> None:
        """Have the directives that were just issued acknowledged."""
        for row in Directive.objects.filter(start_at=now, acknowledged_at=None):
            recipient = self.stage.member(now, row.organisation.participant.code)
            answer_directive(actor=recipient, now=now + ANSWERED_IN, row=row)

    def procure(self, code: str, mw: int, offer: dict[str, Decimal], **terms: Any) -> None:
        """Ask for some reserve on the day before, and have one asset offer all of it."""

        def ask(now: datetime) -> None:
            asset = self.stage.holding(code)
            wanted = procuring.post_requirement(
                actor=self.controller, now=now, hours=self.hours, mw=Decimal(mw), **terms
            )
            procuring.submit_reserve_offer(
                actor=self.trader(now, asset), now=now, asset=asset, requirement=wanted, mw=wanted.mw, **offer
            )
            self.stage.at(wanted.closes_at, lambda later: procuring.clear_sessions(now=later))

        self.stage.at(self.eve, ask)

    def _offer_imports(self, now: datetime) -> None:
        rows = [(*date_and_he(hour), "import", path, mw) for hour in self.hours for _, path, mw in FULL_PATHS]
        self.stage.load(self.controller, now, "transfer-limits", "limits.csv", "date,he,direction,path,mw", rows)
        for code, path, mw in FULL_PATHS:
            asset = self.stage.holding(code)
            trader = self.trader(now, asset)
            for row in offer_interchange(
                actor=trader, now=now, asset=asset, hours=self.hours, path=path, mw=Decimal(mw)
            ):
                tag(trader, now, row)

    def _dispatch(self, now: datetime) -> None:
        feed.acknowledge(self.stage, now + ANSWERED_IN, operations.issue_dispatches(actor=self.controller, now=now))
        self.answer(now)

    def _meter(self, now: datetime) -> None:
        """Replace the weather's readings: each asset gave what it was sent, and firm loads took that between them."""
        market, codes = self.stage.market, dict(Holding.objects.values_list("pk", "asset__code"))
        for hour in self.hours:
            sent: Counter[str] = Counter()
            for minute in range(hour * 60, hour * 60 + 60):
                standing = round_at(minute)
                for part in standing.parts if standing else ():
                    sent[codes[part.holding]] += part.units
            readings, taken = market.readings[:, hour - market.hours.start], 0
            for row, asset in enumerate(ASSETS):
                if not IS_FIRM[row]:
                    readings[row] = sent[asset.code] // 60
                    taken += int(readings[row]) * (1 if SHAPES[asset.shape][0] == "Source" else -1)
            readings[IS_FIRM] = share_units(taken, readings[IS_FIRM].clip(0).tolist())
