from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.money import units_of
from markets.facilities.queries import HOLDER, TRADED, held_rows
from markets.interties.models import Tag, Transaction, TransferLimit
from markets.interties.rules import ENERGY, EXPORT, IMPORT, Flow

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
    """By hour and direction."""
    found: defaultdict[tuple[int, str], dict[str, int]] = defaultdict(dict)
    rows = TransferLimit.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).order_by("id")
    for hour, direction, path, mw in rows.values_list("hour", "direction", "path", "mw"):
        found[hour, direction][path] = units_of(mw)
    return found


def limits_of(posted: Mapping[tuple[int, str], dict[str, int]], hour: int) -> dict[str, dict[str, int]]:
    """One hour's, by direction, out of what `limits_in` gave."""
    return {direction: posted.get((hour, direction), {}) for direction in (IMPORT, EXPORT)}


def transactions_in(hours: range) -> dict[int, list[Transaction]]:
    """By hour, each in the order that settles ties."""
    rows, found = Transaction.objects.filter(hour__gte=hours.start, hour__lt=hours.stop), defaultdict(list)
    for each in rows.select_related("holding__participant", "holding__asset").order_by(
        "hour", "holding__participant__code", "holding__asset__code", "id"
    ):
        found[each.hour].append(each)
    return dict(found)


def as_offered(rows: Iterable[Transaction]) -> list[Flow]:
    return [_flow(each, each.offered_mw) for each in rows]


def as_tagged(rows: Iterable[Transaction]) -> list[Flow]:
    return [
        _flow(each, min(mw for mw in (each.offered_mw, each.tagged_mw, each.capped_mw) if mw is not None))
        for each in rows
    ]


def _flow(row: Transaction, mw: Decimal) -> Flow:
    return Flow(
        row.direction, row.path, row.service, units_of(mw), row.wheel and f"{row.holding.participant_id} {row.wheel}"
    )


class Scheduled(NamedTuple):
    holding: int
    participant: str
    asset: str
    direction: str
    path: str
    hour: int
    mw: Decimal
    hour_ahead_mw: Decimal | None


def energy_schedule(hours: range) -> list[Scheduled]:
    """What is settled: energy only, in the hours whose schedule has been determined."""
    rows = Transaction.objects.filter(
        hour__gte=hours.start, hour__lt=hours.stop, service=ENERGY, scheduled_mw__isnull=False
    )
    names = (
        "holding",
        "holding__participant__code",
        "holding__asset__code",
        "direction",
        "path",
        "hour",
        "scheduled_mw",
        "allocated_mw",
    )
    return [Scheduled(*row) for row in rows.order_by("holding", "hour").values_list(*names)]
