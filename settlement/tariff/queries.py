from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date

from django.db.models import Max, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff, of_one_owner, owned_by
from iso_core.db import fetch_binary
from iso_core.intervals import ONE_DAY, Period
from iso_core.series import unpack
from registration.participants.rules import Days
from settlement.tariff.models import PointSeries, Service
from settlement.tariff.rules.metering import Meter
from settlement.tariff.rules.terms import INTERTIE_RATES, QUARTERS

Key = tuple[str, str, int]

TERMS = owned_by("organisation", scopes=[Role.SETTLEMENT])  # services, totalized points and recalculations
CHARGES = of_one_owner(scopes=[Role.SETTLEMENT])
DRAFTS = for_staff()


def services(actor: Actor) -> QuerySet[Service]:
    rows = Service.objects.filter(is_replaced=False).select_related("organisation__participant")
    return TERMS.visible(actor, rows.order_by("point", "rate", "-start_date"))


def key_of(service: Service) -> Key:
    """Return what a service's versions have in common. Many customers can use one point of interconnection."""
    return service.point, service.rate, service.organisation_id if service.rate in INTERTIE_RATES else 0


def timelines(point: str = "") -> dict[Key, list[tuple[Service, Days]]]:
    """Return each service's versions in order, with the days that each is in force."""
    rows, versions = services(Actor.system("Tariff")), defaultdict(list)
    for each in (rows.filter(point=point) if point else rows).order_by("point", "rate", "start_date"):
        versions[key_of(each)].append(each)
    found: dict[Key, list[tuple[Service, Days]]] = {}
    for key, its in versions.items():
        ends = [*(later.start_date - ONE_DAY for later in its[1:]), None]
        found[key] = [
            (each, Days(each.start_date, min(filter(None, (each.end_date, end)), default=None)))
            for each, end in zip(its, ends, strict=True)
        ]
    return found


def version_on(service: Service, day: date) -> Service | None:
    return next((each for each, days in timelines(service.point)[key_of(service)] if days.includes(day)), None)


def last_point_load() -> int:
    return PointSeries.objects.aggregate(last=Max("load_id"))["last"] or 0


def meters(
    period: Period, points: Collection[str] | None = None, through: int | None = None, *, reactive: bool = True
) -> dict[str, Meter]:
    """Return the points that have readings in a period. Callers scope the points to the actor."""
    return next(meters_by_month([period], points, through, reactive=reactive))


def meters_by_month(
    periods: Sequence[Period], points: Collection[str] | None, through: int | None, *, reactive: bool
) -> Iterator[dict[str, Meter]]:
    """Yield each period's meters, fetched in one query and unpacked a month at a time."""
    rows = PointSeries.objects.filter(period__in=periods)
    rows = rows if points is None else rows.filter(point__in=points)
    rows = rows if through is None else rows.filter(load_id__lte=through)
    ids = rows.order_by("period", "point", "-load_id").distinct("period", "point").values("id")
    packed = defaultdict(list)
    for month, *row in fetch_binary(
        PointSeries.objects.filter(id__in=ids).values_list("period", "point", "mwh", *["mvarh"][:reactive])
    ):
        packed[month].append(row)
    for period in periods:
        size = len(period.hours) * QUARTERS
        yield {
            point: Meter(unpack(energy, size), unpack(more[0], size) if more and more[0] else None)
            for point, energy, *more in packed.pop(str(period), ())
        }
