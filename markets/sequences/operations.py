"""The acts of the two sequences that no other app has whole."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.intervals import hour_of
from markets.directives.models import Directive, MarketNotice
from markets.directives.operations import CONTROLLERS, announce, end_directive, issue_directive
from markets.directives.queries import in_force
from markets.dispatch.models import Dispatch
from markets.dispatch.operations import issue_dispatches
from markets.offers.models import SurplusOpening
from markets.offers.queries import surplus_openings_at
from markets.offers.surplus import close_surplus_step
from markets.reserves import moving
from markets.reserves.models import Commitment
from markets.reserves.rules import ACTIVE, REGULATING
from registration.participants.models import Holding

WARNING, WITHDRAWN = "Supply shortfall warning", "Supply shortfall warning withdrawn"
# By the level of the Energy Emergency Alert that goes with it, if one does.
WARNINGS = {"": WARNING} | {level: f"{WARNING}: Energy Emergency Alert {level}" for level in "123"}
_TERMINATED = "The Energy Emergency Alert is terminated."


def standing_warning() -> MarketNotice | None:
    """Return the controller's latest warning of a shortfall, unless it has been withdrawn."""
    last = MarketNotice.objects.filter(title__in=[*WARNINGS.values(), WITHDRAWN]).order_by("id").last()
    return last if last and last.title != WITHDRAWN else None


@transaction.atomic
def warn(*, actor: Actor, now: datetime, text: str, alert: str = "") -> MarketNotice:
    """Warn every participant of a shortfall, and declare, change or end an Energy Emergency Alert (305.1(2)(1))."""
    actor.require(*CONTROLLERS)
    lock("shortfall warning")
    earlier = standing_warning()
    ends_alert = earlier and earlier.title != WARNING and not alert
    return announce(actor, now, WARNINGS[alert], f"{_TERMINATED} {text}" if ends_alert else text)


@transaction.atomic
def withdraw_warning(*, actor: Actor, now: datetime) -> MarketNotice:
    """Tell every participant that the warning, and any alert with it, is over."""
    actor.require(*CONTROLLERS)
    lock("shortfall warning")
    if (earlier := standing_warning()) is None:
        raise Conflict("No warning of a supply shortfall stands.")
    text = "Supply is expected to be adequate."
    return announce(actor, now, WITHDRAWN, text if earlier.title == WARNING else f"{_TERMINATED} {text}")


def direct_long_lead(*, actor: Actor, now: datetime, asset: Holding, mw: Decimal, end_at: datetime) -> Directive:
    """Direct a long lead time asset until the shortfall is expected to end, unless it cannot start by then."""
    return issue_directive(actor=actor, now=now, kind=Directive.Kind.LONG_LEAD, asset=asset, mw=mw, end_at=end_at)


def direct_above_maximum(*, actor: Actor, now: datetime, asset: Holding, mw: Decimal) -> Directive:
    """Direct an asset to give some MW above its maximum capability."""
    return issue_directive(actor=actor, now=now, kind=Directive.Kind.ABOVE_MAXIMUM, asset=asset, mw=mw)


def cancel_long_lead(*, actor: Actor, now: datetime, asset: Holding | None = None) -> list[Directive]:
    """End the long lead time directives of one asset, or of all (202.2(3)(4))."""
    return _end_all(actor, now, Directive.Kind.LONG_LEAD, asset)


def end_above_maximum(*, actor: Actor, now: datetime, asset: Holding | None = None) -> list[Directive]:
    """End the directives above maximum capability of one asset, or of all (202.2(4)(2))."""
    return _end_all(actor, now, Directive.Kind.ABOVE_MAXIMUM, asset)


@transaction.atomic
def _end_all(actor: Actor, now: datetime, kind: str, asset: Holding | None) -> list[Directive]:
    actor.require(*CONTROLLERS)
    rows = in_force(Directive, now).filter(kind=kind, **({"holding": asset} if asset else {}))
    if not (ended := [end_directive(actor=actor, now=now, row=each) for each in rows]):
        raise Conflict(f"No such directive is in force{f' for {asset.asset}' if asset else ''}.")
    return ended


def dispatch_afresh(*, actor: Actor, now: datetime) -> list[Dispatch]:
    """Issue a round on the trusted reading of demand. One that is held is confirmed only from the console."""
    return issue_dispatches(actor=actor, now=now, trusted_only=True)


def close_step(*, actor: Actor, now: datetime, step: str) -> SurplusOpening:
    """Close one of the steps of a surplus that participants take, by its name."""
    actor.require(*CONTROLLERS)
    if (row := surplus_openings_at(now).get(step)) is None:
        raise Conflict("That step is not open.")
    return close_surplus_step(actor=actor, now=now, row=row)


def _regulating(now: datetime) -> QuerySet[Commitment]:
    wanted = {"offer__requirement__product": REGULATING, "offer__requirement__market": ACTIVE}
    rows = Commitment.objects.filter(hour=hour_of(now), awarded_mw__gt=0, **wanted)
    return rows.select_related("holding__asset", "offer__requirement").order_by("id")


def movable_regulating(now: datetime) -> list[Commitment]:
    """Return this hour's regulating reserve that is with the assets that were awarded it."""
    return list(_regulating(now).filter(moved_from=None, mw__gt=0))


def moved_regulating(now: datetime) -> list[Commitment]:
    """Return this hour's regulating reserve that was moved, the last first."""
    return list(_regulating(now).exclude(moved_from=None).reverse())


@transaction.atomic
def return_regulating(*, actor: Actor, now: datetime) -> list[Commitment]:
    """Move all of this hour's regulating reserve back to the assets that were awarded it (202.5(3))."""
    actor.require(*CONTROLLERS)
    if not (moved := moved_regulating(now)):
        raise Conflict("No regulating reserve has been moved in this hour.")
    return [moving.return_regulating(actor=actor, now=now, row=each) for each in moved]


def move_regulating(
    *, actor: Actor, now: datetime, commitment: Commitment, asset: Holding, mw: Decimal, reason: str
) -> Commitment:
    """Move some of a commitment's regulating reserve to another asset, for the rest of the hour."""
    return moving.move_regulating(actor=actor, now=now, row=commitment, asset=asset, mw=mw, reason=reason)
