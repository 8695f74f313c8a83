"""How much of each commitment is directed to deliver, and how much more can be (205.2(2)(3) and (3)).

An asset has one reserve directive at a time, for all the MW that it is to deliver. A change replaces it.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import count

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.intervals import hour_of, local_date, start_of
from iso_core.money import ZERO
from markets.directives.models import Directive
from markets.directives.operations import end_directive, issue_directive
from markets.directives.queries import in_force
from markets.facilities.queries import operating_on
from markets.reserves.availability import holds_at
from markets.reserves.models import Call, Commitment
from markets.reserves.rules import DIRECTABLE
from registration.participants.models import Holding


@dataclass
class Part:
    """A commitment of spinning or supplemental reserve: what it holds, has dispatched, and is directed to deliver."""

    commitment: Commitment
    held_mw: Decimal
    dispatched_mw: Decimal
    directed_mw: Decimal = ZERO

    @property
    def ready_mw(self) -> Decimal:
        """What is dispatched, and not yet directed."""
        return self.dispatched_mw - self.directed_mw

    @property
    def standby_mw(self) -> Decimal:
        """What has to be dispatched before it can be directed."""
        return self.held_mw - self.dispatched_mw


@dataclass
class Position:
    """An asset's spinning and supplemental reserve at an instant. `additional_mw` are directed beyond its offers."""

    parts: list[Part] = field(default_factory=list)
    directive: Directive | None = None
    additional_mw: Decimal = ZERO

    @property
    def directed_mw(self) -> Decimal:
        return sum((each.directed_mw for each in self.parts), self.additional_mw)

    @property
    def has_refused(self) -> bool:
        return bool(self.directive and self.directive.inability)


def reserve_directives(instant: datetime) -> QuerySet[Directive]:
    """Return the reserve directives that are in force at an instant, oldest first."""
    return in_force(Directive, instant).filter(kind=Directive.Kind.RESERVE, holding__isnull=False)


def positions_at(instant: datetime) -> defaultdict[int, Position]:
    """Return each holding's position. A directive falls on the offers that it called on, and then on any other."""
    found: defaultdict[int, Position] = defaultdict(Position)
    for each in holds_at(instant):
        if each.commitment.product in DIRECTABLE:
            found[each.commitment.holding_id].parts.append(Part(*each))
    directives = {each.holding_id or 0: each for each in reserve_directives(instant)}
    calls = Call.objects.filter(directive__in=list(directives.values()))
    called = {(each.directive_id, each.offer_id): each.mw for each in calls}
    for pk, directive in directives.items():
        position = found[pk]
        position.directive, position.additional_mw = directive, called.get((directive.pk, None), ZERO)
        for part in position.parts:
            if (key := (directive.pk, part.commitment.offer_id)) in called:
                part.directed_mw = min(called[key], part.dispatched_mw)
                called[key] -= part.directed_mw
        for part in position.parts:
            part.directed_mw += min((directive.mw or ZERO) - position.directed_mw, part.ready_mw)
    return found


def _rank(part: Part) -> tuple[bool, Decimal, int, Decimal, int]:
    row = part.commitment
    return not row.is_active, row.offer.activation_price or ZERO, DIRECTABLE.index(row.product), row.offer.price, row.pk


def willing_parts(now: datetime, positions: dict[int, Position]) -> list[Part]:
    """Return the parts of assets that are operating and have not answered that they cannot comply, in order.

    Active reserve comes first, supplemental before spinning and then by price. Standby follows, in merit order.
    """
    operating = set(operating_on(local_date(now)).filter(holding__in=list(positions)).values_list("holding", flat=True))
    willing = (each for pk, each in positions.items() if pk in operating and not each.has_refused)
    return sorted((part for each in willing for part in each.parts), key=_rank)


def directable_reserve(now: datetime) -> list[Part]:
    """Return the reserve that can still be directed, in the order in which it would be."""
    return [each for each in willing_parts(now, positions_at(now)) if each.ready_mw or each.standby_mw]


def keep_directive(actor: Actor, now: datetime, asset: Holding, position: Position, text: str = "") -> Directive | None:
    """Give an asset the directive that its position now calls for, if any. The caller holds the lock on reserves."""
    directive, mw = position.directive, position.directed_mw
    if not directive or directive.mw != mw or directive.inability:
        for old in reserve_directives(now).filter(holding=asset):
            end_directive(actor=actor, now=now, row=old)
        if not mw:
            return None
        end_at = None if position.additional_mw else _end_of_commitments(now, asset)
        directive = issue_directive(
            actor=actor, now=now, kind=Directive.Kind.RESERVE, asset=asset, mw=mw, text=text, end_at=end_at
        )
    called: defaultdict[int | None, Decimal] = defaultdict(Decimal, {None: position.additional_mw})
    for part in position.parts:
        called[part.commitment.offer_id] += part.directed_mw
    Call.objects.filter(directive=directive).delete()
    Call.objects.bulk_create(Call(directive=directive, offer_id=pk, mw=its) for pk, its in called.items() if its)
    return directive


def _end_of_commitments(now: datetime, asset: Holding) -> datetime:
    """Return the start of the first hour in which an asset has no spinning or supplemental reserve dispatched."""
    rows = Commitment.objects.filter(holding=asset, hour__gt=hour_of(now), offer__requirement__product__in=DIRECTABLE)
    hours = {each.hour for each in rows.select_related("offer__requirement") if each.promised[0].dispatched}
    return start_of(next(hour for hour in count(hour_of(now) + 1) if hour not in hours))
