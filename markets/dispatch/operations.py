"""Dispatching the system, and answering dispatches."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import describe_hour, hour_of, local_date, minute_of
from iso_core.jobs.dispatch_worker import hurry
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import dollars, mwh, units_of
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import moment, power
from markets.directives.models import Directive
from markets.directives.operations import CONTROLLERS, announce, end_directive, issue_directive
from markets.directives.queries import in_force, is_suspended
from markets.dispatch.alarms import report_missed_hours, watch
from markets.dispatch.models import Demand, Dispatch, Following, LoadShare, Round
from markets.dispatch.queries import FOLLOW_DEMAND, demand_at, following, last_round, round_at
from markets.dispatch.readings import confirm_reading, judge
from markets.dispatch.rules.merit_order import NORMAL, SHORTFALL, SURPLUS
from markets.dispatch.rules.planning import ABOVE_MAXIMUM, ENERGY, Plan, levels_of
from markets.dispatch.shedding import Relief, cover_shortfall
from markets.dispatch.stack import Market, market_at
from markets.dispatch.turns import take_turn
from markets.dispatch.workings import keep_working, vouch_for
from markets.facilities.heirs import heirs_of
from registration.participants.models import Holding

_STATES = {NORMAL: "Supply and demand are in balance again", SURPLUS: "Supply surplus", SHORTFALL: "Supply shortfall"}


@dataclass(frozen=True)
class OffSchedule:
    """An import or export that is dispatched below the schedule on which it is settled."""

    holding: Holding
    mw: Decimal
    scheduled_mw: Decimal

    def __str__(self) -> str:
        return f"{self.holding.asset} is cut to {power(self.mw)} MW, and is scheduled at {power(self.scheduled_mw)}"


@dataclass(frozen=True)
class Proposal:
    """`changes` are unsaved dispatches, for the holdings whose MW would move."""

    market: Market
    demand: Demand
    plan: Plan
    standing: Round | None
    changes: list[Dispatch]

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr((self.plan, self.demand.is_held)).encode()).hexdigest()

    @property
    def is_new(self) -> bool:
        old, plan = self.standing, self.plan
        same = plan.parts, dollars(plan.price), plan.state, mwh(plan.shed), mwh(plan.opportunity_curtailed)
        return not old or (old.parts, old.price, old.state, old.shed_mw, old.curtailed_mw) != same

    @property
    def off_schedule(self) -> list[OffSchedule]:
        """Imports that a surplus cuts, and exports that give way when supply runs out."""
        levels, facilities = self.plan.levels, self.market.facilities
        return [
            OffSchedule(facilities[pk].holding, mwh(level), scheduled)
            for pk, scheduled in self.market.scheduled.items()
            if (level := levels.get((pk, ENERGY), 0)) < units_of(scheduled)
        ]


def propose(now: datetime, *, trusted_only: bool = False) -> Proposal:
    """Return what would be dispatched on the latest reading, even one that is held, or on the latest trusted one."""
    demand = demand_at(now, or_held=not trusted_only)
    if demand is None:
        raise Refusal("There is no reading of demand from the last hour. Enter or load one.", code="no_demand")
    market, standing = market_at(now), round_at(minute_of(now))
    plan = Relief(now).plan(market.stack, demand)
    # An asset that has changed hands goes on from where it was, and its new holder is told even if it is not to move.
    last = standing or last_round(minute_of(now))
    parts = last.parts if last else []
    heirs = heirs_of({part.holding for part in parts} - market.facilities.keys(), local_date(now))
    before = levels_of(
        part._replace(holding=heirs[part.holding].pk) if part.holding in heirs else part for part in parts
    )
    new, keys = {each.pk for each in heirs.values()}, sorted({*before, *plan.levels})
    if standing:
        moved = [key for key in keys if key[0] in new or before.get(key) != plan.levels.get(key)]
    else:  # after a day with no round, nobody is taken to know where they should be
        moved = [key for key in keys if key[0] in market.facilities]
    held = Holding.objects.select_related("participant__organisation", "asset").in_bulk({pk for pk, _ in moved})
    changes = [
        Dispatch(
            holding=held[key[0]],
            service=key[1],
            mw=mwh(plan.levels.get(key, 0)),
            previous_mw=mwh(before.get(key, 0)),
            issued_at=now,
        )
        for key in moved
    ]
    return Proposal(market, demand, plan, standing, changes)


@transaction.atomic
def issue_dispatches(*, actor: Actor, now: datetime, seen: str = "", trusted_only: bool = False) -> list[Dispatch]:
    """Bring the system to the latest demand. `seen` is the digest of the proposal that the controller looked at.

    Issuing is the controller's own act, so it confirms a reading that is held. Whatever dispatches as a side effect
    of something else passes `trusted_only`, and leaves such a reading alone.
    """
    actor.require(Role.ISO_CONTROLLER)
    now = take_turn(now)
    proposal = propose(now, trusted_only=trusted_only)
    plan, standing = proposal.plan, proposal.standing
    if seen and seen != proposal.digest:
        raise Conflict("Demand or the offers changed while you were looking. Check the new proposal, and issue it.")
    if Round.objects.filter(minute__gt=minute_of(now)).exists():
        raise Conflict("A later dispatch has already been issued.")
    if proposal.demand.is_held:
        confirm_reading(actor=actor, now=now, row=proposal.demand, reason="Dispatched on it by hand.")
    _end_unused_above_maximum(actor, now, plan)
    cover_shortfall(actor, now, plan)
    if not proposal.is_new and vouch_for(standing, now):
        return []
    made = Round.objects.create(
        minute=minute_of(now),
        demand_mw=proposal.demand.mw,
        price=dollars(plan.price),
        state=plan.state,
        shed_mw=mwh(plan.shed),
        curtailed_mw=mwh(plan.opportunity_curtailed),
        stored_parts=plan.parts,
        issued_by=actor.name,
    )
    keep_working(made.minute, proposal.market.stack, made, by_hand=plan.by_hand)
    Dispatch.objects.bulk_create(proposal.changes)
    url = reverse("dispatch:dispatches")
    notify(now, *(_message(each, url) for each in proposal.changes))
    if actor.user:
        record(actor, now, "dispatch.issued", f"Dispatched {made.demand_mw} MW at ${made.price}", made)
    if plan.state != (standing.state if standing else NORMAL):
        _tell_of_state(actor, now, plan)
    _keep_surplus_directives(actor, now, proposal)
    _ask_for_curtailment(now, proposal)
    return proposal.changes


def _message(dispatch: Dispatch, url: str) -> Message:
    holding = dispatch.holding
    subject = f"{holding.asset}: {dispatch.get_service_display().lower()} to {power(dispatch.mw)} MW"
    organisation = holding.participant.organisation
    return Message("dispatch.issued", subject, organisation, (Role.TRADING,), "", url, str(dispatch.pk), feed_only=True)


def _tell_of_state(actor: Actor, now: datetime, plan: Plan) -> None:
    """Post a change of state for everyone. As a shortfall or surplus begins, send the controllers to its checklist."""
    title, text = _STATES[plan.state], " ".join(f"{step}." for step in plan.steps) or "No action is needed."
    announce(actor, now, title, text)
    if plan.state != NORMAL:
        url = reverse(f"dispatch:{plan.state}")
        notify(now, Message(f"supply.{plan.state}", f"{title}: work down its checklist", None, CONTROLLERS, text, url))


def _keep_surplus_directives(actor: Actor, now: datetime, proposal: Proposal) -> None:
    """Issue, replace and end the directives that bring inflexible blocks down (202.5(2)(2)(f) and (g))."""
    kind, facilities = Directive.Kind.SURPLUS, proposal.market.facilities
    wanted = {facilities[pk].holding: mwh(units) for pk, units in proposal.plan.curtailed.items()}
    for old in in_force(Directive, now).filter(kind=kind).select_related("organisation", "holding"):
        if old.holding and wanted.get(old.holding) == old.mw:
            del wanted[old.holding]
        else:
            end_directive(actor=actor, now=now, row=old)
    for asset, mw in wanted.items():
        issue_directive(actor=actor, now=now, kind=kind, asset=asset, mw=mw, is_automatic=True)


def _end_unused_above_maximum(actor: Actor, now: datetime, plan: Plan) -> None:
    """End each directive for energy above maximum capability that the plan does without (202.2(4)(2))."""
    used = {part.holding for part in plan.parts if part.service == ABOVE_MAXIMUM}
    for old in in_force(Directive, now).filter(kind=Directive.Kind.ABOVE_MAXIMUM).exclude(holding__in=used):
        end_directive(actor=actor, now=now, row=old)


def _ask_for_curtailment(now: datetime, proposal: Proposal) -> None:
    """Only the controller changes a schedule (202.5(2)(2)(a), 203.6(8)(5)). Ask as a cut begins, and in each hour."""
    standing = proposal.standing
    is_same_hour = standing and standing.minute // 60 == hour_of(now)
    before = levels_of(standing.parts if standing else ())
    body = "It is settled on its schedule until you curtail its transaction."
    url = f"{reverse('interties:interchange-transactions')}?date={local_date(now)}"
    messages = [
        Message("interchange.off_schedule", str(each), None, CONTROLLERS, body, url)
        for each in proposal.off_schedule
        if not is_same_hour or before.get((each.holding.pk, ENERGY), 0) >= units_of(each.scheduled_mw)
    ]
    if messages:
        notify(now, *messages)


def follow_demand(*, now: datetime) -> None:
    """Dispatch to the last trusted reading, while it stands. A suspension stops that (202.7(10))."""
    if (unattended := following()) is None:
        return
    if not is_suspended(now) and demand_at(now):
        issue_dispatches(actor=SCHEDULER, now=now, trusted_only=True)
    report_missed_hours(now, unattended.looked_at)
    Following.objects.filter(pk=unattended.pk).update(looked_at=now)
    watch(now=now)  # so that a reading that is held raises its alarm at once


@transaction.atomic
def set_following(*, actor: Actor, now: datetime, is_on: bool) -> None:
    actor.require(Role.ISO_CONTROLLER)
    made = Following.objects.create(is_on=is_on, set_at=now, looked_at=now)
    vouch_for(round_at(minute_of(now)), now)
    record(actor, now, "dispatch.following", f"Turned unattended dispatch {made}", made)
    hurry(FOLLOW_DEMAND)


@transaction.atomic
def acknowledge(*, actor: Actor, now: datetime, row: Dispatch) -> Dispatch:
    """This also answers the holding's earlier dispatches, which it replaced."""
    actor.require(Role.TRADING, organisation=row.holding.participant.organisation)
    earlier = Dispatch.objects.filter(holding=row.holding, service=row.service, pk__lte=row.pk, acknowledged_at=None)
    earlier.update(acknowledged_at=now)
    row.refresh_from_db(fields=["acknowledged_at"])
    return row


@transaction.atomic
def enter_demand(
    *,
    actor: Actor,
    now: datetime,
    mw: Decimal,
    start_at: datetime | None = None,
    opportunity_mw: Decimal | None = None,
    is_forecast: bool = False,
) -> Demand:
    """Store a reading or a forecast. A reading for an hour that is over is a correction, and is audited."""
    actor.require(Role.ISO_CONTROLLER)
    if (opportunity_mw or 0) > mw:
        raise Refusal("Demand opportunity service is part of the demand, so it cannot be more.", code="bad_demand")
    start_at = start_at or now
    is_over = hour_of(start_at) < hour_of(now)
    if is_over and is_forecast:
        raise Refusal(f"{describe_hour(hour_of(start_at))} is over, so its forecast stands.", code="too_late")
    minute = minute_of(start_at)
    made = Demand.objects.create(minute=minute, mw=mw, opportunity_mw=opportunity_mw or 0, is_forecast=is_forecast)
    judge(now, [made])
    if is_over:
        summary = f"Corrected the demand from {moment(start_at)} to {power(mw)} MW"
        record(actor, now, "dispatch.demand_corrected", summary, made)
    elif not is_forecast:
        hurry(FOLLOW_DEMAND)
    return made


@transaction.atomic
def set_load_share(
    *, actor: Actor, now: datetime, organisation: Organisation, mw: Decimal, opportunity_mw: Decimal | None = None
) -> LoadShare:
    """Set an owner's firm load and, if it is given, its opportunity service."""
    actor.require(Role.ISO_CONTROLLER)
    values, summary = {"mw": mw}, f"Set the firm load of {organisation} to {mw} MW"
    if opportunity_mw is not None:
        values["opportunity_mw"] = opportunity_mw
        summary += f", and its opportunity service to {opportunity_mw} MW"
    row, _ = LoadShare.objects.update_or_create(organisation=organisation, defaults=values)
    record(actor, now, "dispatch.share", summary, row, organisation)
    return row
