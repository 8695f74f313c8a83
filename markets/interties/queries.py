"""Reading transactions, e-tags and limits, and the schedule that dispatch and settlement take from them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, QuerySet
from django.db.models.functions import Coalesce

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.intervals import minute_of, start_of
from iso_core.money import ZERO, units_of
from markets.facilities.queries import HOLDER, TRADED, held_rows
from markets.interties.models import Posting, Tag, Transaction, TransferLimit
from markets.interties.rules import (
    EMERGENCY,
    ENERGY,
    ENERGY_SERVICES,
    EXPORT,
    IMPORT,
    PATHS,
    TAG_GATE,
    Cut,
    Flow,
    curtail,
)
from markets.interties.stretches import MINUTES, energy_of, stretches_of

TAGS = owned_by(f"transaction__{HOLDER}", scopes=[Role.TRADING])


def transactions(actor: Actor) -> QuerySet[Transaction]:
    return held_rows(actor, Transaction.objects.all(), TRADED).order_by("-hour", "holding__asset__code")


def tags(actor: Actor) -> QuerySet[Tag]:
    """Return the e-tags that the actor may read, newest first."""
    rows = Tag.objects.select_related(f"transaction__{HOLDER}", "transaction__holding__asset")
    return TAGS.visible(actor, rows.order_by("-id"))


def current_limits() -> QuerySet[TransferLimit]:
    """The newest version of each."""
    same = TransferLimit.objects.filter(hour=OuterRef("hour"), direction=OuterRef("direction"), path=OuterRef("path"))
    return TransferLimit.objects.filter(~Exists(same.filter(id__gt=OuterRef("id"))))


def limits_in(hours: range) -> defaultdict[tuple[int, str], dict[str, int]]:
    """Return the newest limits, by hour and direction."""
    found: defaultdict[tuple[int, str], dict[str, int]] = defaultdict(dict)
    rows = TransferLimit.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).order_by("id")
    for hour, direction, path, mw in rows.values_list("hour", "direction", "path", "mw"):
        found[hour, direction][path] = units_of(mw)
    return found


def limits_of(posted: Mapping[tuple[int, str], dict[str, int]], hour: int) -> dict[str, dict[str, int]]:
    """One hour's, by direction, out of what `limits_in` gave."""
    return {direction: posted.get((hour, direction), {}) for direction in (IMPORT, EXPORT)}


@dataclass
class Constraints:
    """One hour's limits, as (first minute, direction, path, units) in the order posted, and its allocations."""

    versions: list[tuple[int, str, str, int]] = field(default_factory=list)
    allocations: dict[str, dict[str, int]] = field(default_factory=dict)

    def limits_at(self, minute: int) -> dict[str, dict[str, int]]:
        """Return the limits of a minute of the hour, by direction."""
        found: dict[str, dict[str, int]] = {IMPORT: {}, EXPORT: {}}
        for first, direction, path, units in self.versions:
            if first <= minute:
                found[direction][path] = units
        return found

    def curtail(self, flows: Sequence[Flow], minute: int = MINUTES) -> tuple[list[int], list[Cut]]:
        """Return what each flow keeps in a minute, by default under the newest limits, and the cuts."""
        return curtail(flows, self.limits_at(minute), self.allocations)


def constraints_in(hours: range) -> defaultdict[int, Constraints]:
    """Return what each hour's e-tags are curtailed to."""
    found: defaultdict[int, Constraints] = defaultdict(Constraints)
    span = {"hour__gte": hours.start, "hour__lt": hours.stop}
    limits = TransferLimit.objects.filter(**span).order_by("id")
    for hour, first, direction, path, mw in limits.values_list("hour", "from_minute", "direction", "path", "mw"):
        found[hour].versions.append((first, direction, path, units_of(mw)))
    postings = Posting.objects.filter(path__in=PATHS, **span)
    for hour, direction, path, mw in postings.values_list("hour", "direction", "path", "allocated_mw"):
        found[hour].allocations.setdefault(direction, {})[path] = units_of(mw)
    return found


def transactions_in(hours: range) -> dict[int, list[Transaction]]:
    """By hour, each in the order that settles ties."""
    rows, found = Transaction.objects.filter(hour__gte=hours.start, hour__lt=hours.stop), defaultdict(list)
    for each in rows.select_related("holding__participant", "holding__asset").order_by(
        "hour", "holding__participant__code", "holding__asset__code", "id"
    ):
        found[each.hour].append(each)
    return dict(found)


def as_offered(rows: Iterable[Transaction]) -> list[Flow]:
    """Return what is offered. An emergency import has no offer."""
    return [_flow(each, 0 if each.service == EMERGENCY else units_of(each.offered_mw)) for each in rows]


def as_tagged(rows: Iterable[Transaction], minute: int = MINUTES) -> list[Flow]:
    """Return what is offered, tagged and not curtailed by the controller, in a minute of the hour or else by now."""
    return [_flow(each, each.flow_at(minute)) for each in rows]


def as_expected(
    now: datetime, rows: Iterable[Transaction], minute: int = MINUTES, *, ignoring_surplus: bool = False
) -> list[Flow]:
    """Return `as_tagged`, except that until e-tags are due, all that is offered is taken to be tagged."""
    flows = []
    for each in rows:
        if each.earlier_terms and minute < each.earlier_terms[-1][0]:
            flows += as_tagged([each], minute)
            continue
        tagged = each.tagged_mw if now > start_of(each.hour) - TAG_GATE else None
        mw = _least(each.offered_mw, tagged, each.capped_mw if ignoring_surplus else each.cap_mw)
        flows.append(_flow(each, units_of(mw)))
    return flows


def _least(first: Decimal, *others: Decimal | None) -> Decimal:
    return min([first, *(mw for mw in others if mw is not None)])


def _flow(row: Transaction, units: int) -> Flow:
    service = ENERGY if row.service == EMERGENCY else row.service
    return Flow(row.direction, row.path, service, units, row.wheel and f"{row.holding.participant_id} {row.wheel}")


class Interchange(NamedTuple):
    """The energy that an import or export has in the merit order, and whether that is its schedule yet."""

    mw: Decimal
    is_scheduled: bool


def interchange_at(instant: datetime) -> dict[int, Interchange]:
    """Return, by holding, the schedule at an instant (203.6(8)(4)); until there is one, the allocation or the offer.

    An import or export that is left out has no transaction, and is not dispatched.
    """
    hour, minute = divmod(minute_of(instant), MINUTES)
    found: dict[int, Interchange] = {}
    for each in Transaction.objects.filter(hour=hour, service__in=ENERGY_SERVICES):
        begun = [stretch.mw for stretch in each.stretches if stretch.start_minute <= minute]
        allocated = None if each.service == EMERGENCY else each.allocated_mw
        mw = begun[-1] if begun else _least(each.offered_mw, allocated, each.cap_mw)
        others = found.get(each.holding_id, Interchange(ZERO, is_scheduled=False))
        found[each.holding_id] = Interchange(others.mw + mw, others.is_scheduled or bool(begun))
    return found


def under_tagged(hours: range) -> QuerySet[Transaction]:
    """Return the scheduled energy transactions whose e-tags add up to less than is offered (203.6(6)(3))."""
    rows = Transaction.objects.filter(hour__gte=hours.start, hour__lt=hours.stop, service=ENERGY)
    return rows.filter(scheduled_mw__isnull=False, tagged_mw__lt=F("offered_mw")).order_by("hour", "id")


class Scheduled(NamedTuple):
    """A transaction's hour. Both figures are means over its minutes, so they are also MWh."""

    holding: int
    participant: str
    asset: str
    direction: str
    path: str
    hour: int
    mw: Decimal
    hour_ahead_mw: Decimal | None


def _settled(hours: range) -> QuerySet[Transaction]:
    rows = Transaction.objects.filter(hour__gte=hours.start, hour__lt=hours.stop, scheduled_mw__isnull=False)
    return rows.filter(service__in=ENERGY_SERVICES).order_by("holding", "hour", "id")


def energy_schedule(hours: range) -> list[Scheduled]:
    """Return what is settled: energy only, by the minute, in the hours whose schedule has been determined."""
    names = ("holding", "holding__participant__code", "holding__asset__code", "direction", "path", "hour")
    rows = _settled(hours).values_list(*names, "scheduled_mw", Coalesce("hour_ahead_mw", "allocated_mw"), "steps")
    found = ((Scheduled._make(row[:-1]), row[-1]) for row in rows)
    return [each._replace(mw=energy_of(stretches_of(steps))) if steps else each for each, steps in found]


def changing_schedules(hours: range) -> list[tuple[int, int, str]]:
    """Return the holding, the hour and the minutes in words, for each settled schedule that changes within its hour."""
    return [
        (
            each.holding_id,
            each.hour,
            f"{'Emergency' if each.service == EMERGENCY else 'Scheduled'} on {each.path}: {each.by_minute}",
        )
        for each in _settled(hours).exclude(steps=[])
    ]
