"""Directing load off the system, by hand or as a round of dispatches needs it (202.2(3)(2)(b) and (5)).

What the controller directs stands until the controller changes it. A round adds directives of its own for whatever is
still short, and changes only those. Somebody who cannot comply is not asked again while that directive is in force.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import chain

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.errors import Refusal
from iso_core.hooks import Hook
from iso_core.jobs.dispatch_worker import hurry
from iso_core.money import ENERGY_SCALE, mwh, share_units, units_of
from iso_core.web.formats import power
from markets.directives.models import Directive
from markets.directives.operations import CONTROLLERS, end_directive, issue_directive
from markets.directives.queries import in_force, is_suspended
from markets.dispatch.models import Demand, LoadShare
from markets.dispatch.queries import FOLLOW_DEMAND, demand_at, following
from markets.dispatch.rules.planning import Plan, Stack
from markets.dispatch.rules.relief import OpportunityService, less_recalled, plan_with_relief, share_recall
from markets.dispatch.stack import market_at
from markets.dispatch.turns import take_turn

SHED, RECALL = Directive.Kind.SHED_LOAD, Directive.Kind.CURTAIL_OPPORTUNITY
# So that a flickering demand does not flood owners, a fall of less than this waits until their directives are this old.
SMALL_FALL, SETTLES_IN = 5 * ENERGY_SCALE, timedelta(minutes=5)
LAST_PRIORITY = 99  # of opportunity service that is entered with a load shed share
GIVEN_UP_AFTER = timedelta(minutes=2)  # with no look at demand, the workers are not counted on for the next round
# A check: the demand opportunity service that may be taken at an instant.
opportunity_services: Hook[[datetime], list[OpportunityService]] = Hook("opportunity_services")


@dataclass
class Relief:
    """The load that is directed off at an instant, and that could be. MW are ten-thousandths, by organisation ID."""

    now: datetime

    @cached_property
    def directives(self) -> list[Directive]:
        return list(in_force(Directive, self.now).filter(kind__in=[SHED, RECALL]).select_related("organisation"))

    def standing(self, kind: str, *, is_automatic: bool | None = None) -> list[Directive]:
        """Return the directives of a kind that count: all of them, or only a round's or only the controller's."""
        counted = [each for each in self.directives if each.kind == kind and not each.inability]
        return [each for each in counted if is_automatic in (None, each.is_automatic)]

    def refused(self, kind: str) -> list[Directive]:
        return [each for each in self.directives if each.kind == kind and each.inability]

    @cached_property
    def _shares(self) -> list[LoadShare]:
        return list(LoadShare.objects.order_by("organisation__participant__code", "id"))

    @property
    def firm_loads(self) -> dict[int, int]:
        """The firm load of each distribution owner."""
        return {each.organisation_id: units_of(each.mw) for each in self._shares if each.mw}

    @property
    def sheddable(self) -> dict[int, int]:
        """The firm load of each owner that has not said that it cannot comply."""
        unable = {each.organisation_id for each in self.refused(SHED)}
        return {pk: units for pk, units in self.firm_loads.items() if pk not in unable}

    @cached_property
    def _on_record(self) -> list[OpportunityService]:
        entered = (
            OpportunityService(LAST_PRIORITY, each.organisation_id, units_of(mw), f"Up to {power(mw)} MW in your area")
            for each in self._shares
            if (mw := each.opportunity_mw)
        )
        return [*chain(*opportunity_services(self.now)), *entered]

    @property
    def services(self) -> list[OpportunityService]:
        """The opportunity service of those who have not said that they cannot comply."""
        unable = {each.organisation_id for each in self.refused(RECALL)}
        return [each for each in self._on_record if each.organisation not in unable]

    @property
    def recallable(self) -> int:
        """The MW of those services."""
        return _total(self.services)

    @property
    def not_recalled(self) -> list[OpportunityService]:
        """What the controller's own recall leaves of each service."""
        return less_recalled(self.services, units_by_recipient(self.standing(RECALL, is_automatic=False)))

    def opportunity(self, demand: Demand) -> int:
        """Return how much of a demand goes before firm load: its opportunity service, less what is refused.

        That includes what nobody has on record, since 202.2(5)(1) allows no shed until it is curtailed.
        """
        if not (read := units_of(demand.opportunity_mw)):
            return 0
        return min(read, self.recallable) + max(read - _total(self._on_record), 0)

    def not_directed(self, curtailed: int) -> int:
        """Return how much of some curtailment of opportunity service there is nobody to direct."""
        return curtailed and max(curtailed - self.recallable, 0)

    def plan(self, stack: Stack, demand: Demand, more: int = 0) -> Plan:
        """Return the plan for a demand, or for some `more`, less what the controller has directed off."""
        opportunity = self.opportunity(demand)
        recalled = opportunity and self.recallable - _total(self.not_recalled)
        shed = units_by_recipient(self.standing(SHED, is_automatic=False)).total()
        return plan_with_relief(stack, units_of(demand.mw) + more, opportunity, recalled, shed)


def _total(services: Iterable[OpportunityService]) -> int:
    return sum(each.units for each in services)


def units_by_recipient(directives: Iterable[Directive]) -> Counter[int]:
    """Return the MW of some directives, in ten-thousandths, by their organisation's ID."""
    found: Counter[int] = Counter()
    for each in directives:
        found[each.organisation_id] += units_of(each.mw or 0)
    return found


def _pro_rata(total: int, loads: Mapping[int, int]) -> Counter[int]:
    return +Counter(dict(zip(loads, share_units(total, list(loads.values())), strict=True)))


def is_unattended(now: datetime) -> bool:
    """Say whether rounds are being issued without the controller. A suspension stops that (202.7(10))."""
    looked_at = unattended.looked_at if (unattended := following()) else None
    is_looking = looked_at is not None and now - looked_at <= GIVEN_UP_AFTER
    return is_looking and not is_suspended(now) and demand_at(now) is not None


def cover_shortfall(actor: Actor, now: datetime, plan: Plan) -> None:
    """Keep a round's own directives at what its plan needs beyond the controller's. The caller locks `dispatch`."""
    relief = Relief(now)
    to_recall, to_shed = plan.opportunity_curtailed - plan.recalled_by_hand, plan.shed - plan.shed_by_hand
    for kind, wanted in (
        (RECALL, share_recall(to_recall, relief.not_recalled) if to_recall else Counter()),
        (SHED, _pro_rata(to_shed, relief.sheddable) if to_shed else Counter()),
    ):
        old = relief.standing(kind, is_automatic=True)
        if not _can_wait(now, old, wanted):
            over = [] if to_recall or to_shed else [each for each in relief.refused(kind) if each.is_automatic]
            _replace(actor, relief, kind, old + over, wanted, is_automatic=True)


def _can_wait(now: datetime, old: Collection[Directive], wanted: Counter[int]) -> bool:
    directed = units_by_recipient(old)
    is_small_fall = wanted.keys() == directed.keys() and wanted <= directed and (directed - wanted).total() < SMALL_FALL
    return is_small_fall and any(now - each.start_at < SETTLES_IN for each in old)


def _replace(
    actor: Actor, relief: Relief, kind: str, old: Iterable[Directive], wanted: Counter[int], *, is_automatic: bool
) -> None:
    """End some directives and issue those that are wanted. One that is already for the MW wanted stays."""
    for each in old:
        if not each.inability and wanted.get(each.organisation_id) == units_of(each.mw or 0):
            del wanted[each.organisation_id]
        else:
            end_directive(actor=actor, now=relief.now, row=each)
    for pk, organisation in sorted(Organisation.objects.in_bulk(wanted).items()):
        services = (
            [f"{each.described}." for each in relief.services if each.organisation == pk] if kind == RECALL else []
        )
        issue_directive(
            actor=actor,
            now=relief.now,
            kind=kind,
            organisation=organisation,
            mw=mwh(wanted[pk]),
            text=" ".join([*services, "If another directive of this kind is in force, the two add up."]),
            is_automatic=is_automatic,
        )


@transaction.atomic
def shed_load(*, actor: Actor, now: datetime, mw: Decimal, owners: Collection[Organisation] = ()) -> list[Directive]:
    """Shed firm load pro rata among some owners, or all who can, and return the shed directives that then count.

    `mw` replaces what the controller directed those owners to shed before, so zero ends that.
    """
    actor.require(*CONTROLLERS)
    relief, named = Relief(take_turn(now)), {each.pk for each in owners}
    if unknown := [str(each) for each in owners if each.pk not in relief.firm_loads]:
        raise Refusal("Only an owner with a load shed share can be directed.", code="no_share", details=unknown)
    loads = {pk: units for pk, units in relief.firm_loads.items() if pk in named} or relief.sheddable
    if mw and not loads:
        raise Refusal("No distribution owner that can comply has a load shed share. Set the shares.", code="no_share")
    _check_amount(mw, sum(loads.values()), "the firm load of those owners", "202.2(5)")
    return _direct(actor, relief, SHED, _pro_rata(units_of(mw), loads), named)


@transaction.atomic
def recall_opportunity_service(*, actor: Actor, now: datetime, mw: Decimal) -> list[Directive]:
    """Recall demand opportunity service in its order of priority, and return the recall directives that then count.

    `mw` replaces what the controller recalled before, so zero ends that.
    """
    actor.require(*CONTROLLERS)
    relief = Relief(take_turn(now))
    _check_amount(mw, relief.recallable, "the opportunity service of those who can comply", "DOS 4(2)")
    return _direct(actor, relief, RECALL, share_recall(units_of(mw), relief.services))


def _check_amount(mw: Decimal, most: int, what: str, rule: str) -> None:
    if not 0 <= units_of(mw) <= most:
        raise Refusal(f"Give from 0 to {power(mwh(most))} MW, which is {what}.", code="bad_amount", rule=rule)


def _direct(
    actor: Actor, relief: Relief, kind: str, wanted: Counter[int], named: Collection[int] = ()
) -> list[Directive]:
    """Replace the controller's directives to the `named`, or to everyone.

    A round's own go too if no round is to follow. Otherwise they become what is still short, in the same transaction,
    so that no owner is ever told to take the same load off twice.
    """
    now = relief.now
    demand = demand_at(now) if is_unattended(now) else None
    old = relief.standing(kind) + (relief.refused(kind) if named or not wanted else [])
    old = [each for each in old if not named or each.organisation_id in named]
    _replace(actor, relief, kind, [each for each in old if not each.is_automatic], wanted, is_automatic=False)
    if demand:
        cover_shortfall(actor, now, Relief(now).plan(market_at(now).stack, demand))
    else:
        _replace(actor, relief, kind, [each for each in old if each.is_automatic], Counter(), is_automatic=True)
    hurry(FOLLOW_DEMAND)
    return Relief(now).standing(kind)
