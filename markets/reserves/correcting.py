"""Correcting or cancelling a requirement, before its session closes or after."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import hour_of
from iso_core.money import ZERO
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.directives.operations import CONTROLLERS
from markets.reserves.delivering import amend
from markets.reserves.models import Commitment, Requirement, ReserveOffer
from markets.reserves.procuring import check_close, ranked_offers
from markets.reserves.reviewing import review
from markets.reserves.rules import ACTIVE


def check_correctable(now: datetime, row: Requirement) -> None:
    """Refuse if a requirement is cancelled, or all of its hours are over."""
    if row.cancelled_at:
        raise Conflict(f"{row} is already cancelled.")
    if row.hours[-1] < hour_of(now):
        raise Conflict(f"{row} is over.")


def _begin(actor: Actor, now: datetime, row: Requirement) -> list[ReserveOffer]:
    """Lock a requirement that can still be changed, and return its offers that stand, cheapest first."""
    actor.require(*CONTROLLERS)
    lock("reserves")
    row.refresh_from_db()
    check_correctable(now, row)
    return [offer for offer, _, _ in ranked_offers(row)]


@transaction.atomic
def correct_requirement(
    *,
    actor: Actor,
    now: datetime,
    row: Requirement,
    reason: str,
    mw: Decimal | None = None,
    bid_price: Decimal | None = None,
    activation_percent: Decimal | None = None,
    closes_at: datetime | None = None,
) -> Requirement:
    """Change the terms that are given. An offer that is above a lowered bid is withdrawn.

    Once it has cleared, its MW can only be lowered. That cuts the dearest awards from now on, and the price stands.
    """
    offers = _begin(actor, now, row)
    given = {"bid_price": bid_price} if row.market == ACTIVE else {"activation_percent": activation_percent}
    terms = {"mw": mw, "closes_at": closes_at, **given}
    values = {name: value for name, value in terms.items() if value is not None and value != getattr(row, name)}
    if not values or (mw is not None and mw <= 0):
        raise Refusal("Change one of its terms, and leave it some MW. Or cancel it.", code="incomplete")
    if row.procured_mw is not None and (values.keys() != {"mw"} or (mw or ZERO) > row.mw):
        raise Conflict("It has cleared, so only its MW can be lowered. For more, post another requirement.")
    if closes_at and "closes_at" in values:
        check_close(now, closes_at, row.hours)
    changes = change(row, **values)
    effects: dict[Any, str]
    if row.procured_mw is None:
        ousted = [each for each in offers if row.bid_price is not None and each.price > row.bid_price]
        _withdraw(ousted)
        effects = dict.fromkeys(offers, "Your offer stands.")
        effects |= dict.fromkeys(ousted, "Your offer is withdrawn, as it is above the new bid (205.1(3)(2)).")
    else:
        effects = dict.fromkeys(_cut(now, row, offers, row.mw), "Your award is cut from now on.")
    _tell(actor, now, row, "corrected", reason, changes, effects)
    return row


@transaction.atomic
def cancel_requirement(*, actor: Actor, now: datetime, row: Requirement, reason: str) -> Requirement:
    """Withdraw a requirement's offers or, if it has cleared, end its awards. Minutes that are over stay paid."""
    offers = _begin(actor, now, row)
    changes = change(row, cancelled_at=now)
    effects: dict[Any, str]
    if row.procured_mw is None:
        _withdraw(offers)
        effects = dict.fromkeys(offers, "Your offer is withdrawn.")
    else:
        effects = dict.fromkeys(_cut(now, row, offers, ZERO), "Your award ends now.")
    _tell(actor, now, row, "cancelled", reason, changes, effects)
    return row


def _withdraw(offers: Iterable[ReserveOffer]) -> None:
    ReserveOffer.objects.filter(pk__in=[each.pk for each in offers]).update(is_withdrawn=True)


def _cut(now: datetime, requirement: Requirement, ranked: list[ReserveOffer], mw: Decimal) -> list[Commitment]:
    """Keep the cheapest awards up to some MW in each hour that is not over. Return one that is cut for each asset."""
    rows = Commitment.objects.filter(offer__requirement=requirement, hour__gte=hour_of(now))
    rows = rows.select_related("offer__requirement", "holding__participant__organisation", "holding__asset")
    room, cut = dict.fromkeys(requirement.hours, mw), []
    for each in sorted(rows, key=lambda each: (ranked.index(each.offer), each.pk)):
        kept = min(each.awarded_mw, room[each.hour])
        room[each.hour] -= kept
        if kept < each.awarded_mw:
            amend(now, each, awarded_mw=kept, mw=min(each.mw, kept), activated_mw=min(each.activated_mw, kept))
            cut.append(each)
    review(now, cut)
    return list({each.holding_id: each for each in cut}.values())


def _tell(
    actor: Actor,
    now: datetime,
    requirement: Requirement,
    what: str,
    reason: str,
    changes: dict[str, list[str]],
    effects: Mapping[Any, str],
) -> None:
    """Record a change, and tell the holder of each offer or commitment in `effects` what it does to that."""
    subject = f"{requirement}, for {power(requirement.mw)} MW, is {what}"
    record(actor, now, f"reserve.{what}", f"{subject}: {reason}", requirement, changes=changes)
    url = reverse("reserves:reserve-requirements")
    messages = [
        Message(
            f"reserve.{what}",
            f"{each.holding.asset}: {subject}",
            each.holding.participant.organisation,
            (Role.TRADING,),
            f"{effect} {reason}",
            url,
        )
        for each, effect in effects.items()
    ]
    notify(now, *messages)
