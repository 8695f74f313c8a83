"""What each commitment holds in each minute, once what its asset cannot give is taken off.

This is worked out from outages, offers, qualifications, suspensions and refused directives whenever it is asked for.
So an outage that is reported afterwards, or cancelled, changes it with nothing to keep in step.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from itertools import chain, pairwise, zip_longest
from typing import NamedTuple, TypeAlias

from django.db.models import Prefetch, Q, QuerySet

from iso_core.intervals import date_and_he, hour_of, minute_of, overlap, start_of
from iso_core.money import ZERO, mwh, units_of
from iso_core.remembering import Rows
from markets.directives.models import Directive
from markets.directives.queries import in_force
from markets.facilities.models import Facility
from markets.offers.models import Offer
from markets.offers.rules import ENERGY
from markets.outages.queries import outages_in, refused_cancellations, spells_in
from markets.reserves.models import Call, Commitment, ReserveOffer, ReserveQualification, Suspension
from markets.reserves.rules import DIRECTABLE, PRODUCTS, REFUSED, Limit, Stretch, stretch_at, within_limits
from registration.participants.queries import spans_of
from registration.participants.rules import Days, held_hours, span_on

# Commitments, and limits on them, by holding and hour.
Grouped: TypeAlias = dict[tuple[int, int], list[Commitment]]
Limits: TypeAlias = Iterator[tuple[tuple[int, int], Limit]]


class Holds(NamedTuple):
    """A commitment at an instant: the MW that it holds, and those of them that are dispatched."""

    commitment: Commitment
    mw: Decimal
    dispatched_mw: Decimal


def commitments_in(hours: range) -> QuerySet[Commitment]:
    return Commitment.objects.filter(hour__gte=hours.start, hour__lt=hours.stop)


def minutes_in(
    hours: range, holding_ids: Collection[int] | None = None, known_at: datetime | None = None
) -> dict[Commitment, list[Stretch]]:
    """Return the stretches of each commitment in some hours, by hour and then oldest first.

    An asset that cannot give all of them meets active reserve before standby, and regulating before spinning before
    supplemental.

    With `known_at` it is as dispatch saw it then. That leaves out the outages that were reported later. It also leaves
    out refused directives, because MW that an asset will not deliver as reserve must not return to the merit order.
    """
    wanted = commitments_in(hours).order_by("hour", "id")
    if len(hours) == 1:
        wanted = wanted.select_related("offer__requirement")
    else:  # many hours share an offer, so reading each offer once is quicker than joining it to every row
        wanted = wanted.prefetch_related(Prefetch("offer", ReserveOffer.objects.select_related("requirement")))
    rows = list(wanted if holding_ids is None else wanted.filter(holding__in=holding_ids))
    if not rows:
        return {}
    grouped: Grouped = {}
    for each in sorted(rows, key=lambda each: (not each.is_active, list(PRODUCTS).index(each.product))):
        grouped.setdefault((each.holding_id, each.hour), []).append(each)
    limits = _limits(hours, grouped, known_at)
    held: dict[Commitment, list[Stretch]] = {}
    for key, its in grouped.items():
        held |= zip(its, within_limits([(each.product, each.promised) for each in its], limits[key]), strict=True)
    return {each: held[each] for each in rows}


def holds_at(instant: datetime) -> list[Holds]:
    """Return what each commitment holds at an instant, which may be past, by what was known then."""
    hour, minute = divmod(minute_of(instant), 60)
    found = {each: stretch_at(its, minute) for each, its in minutes_in(range(hour, hour + 1), known_at=instant).items()}
    return [Holds(each, mwh(stretch.units), mwh(stretch.dispatched)) for each, stretch in found.items()]


def availability_rows(hours: range) -> list[Rows]:
    """Return all that `minutes_in` reads, apart from the register and the prices of offers and requirements."""
    holdings = commitments_in(hours).values("holding")
    return [
        commitments_in(hours),
        _offers(hours).filter(holding__in=holdings),
        outages_in(hours).filter(holding__in=holdings),
        refused_cancellations(hours).filter(holding__in=holdings),
        _refused(hours),
        Call.objects.filter(offer=None),
        *(model.objects.filter(holding__in=holdings) for model in (Facility, ReserveQualification)),
        Suspension.objects.filter(participant__holdings__in=holdings),
    ]


def _limits(hours: range, grouped: Grouped, known_at: datetime | None) -> defaultdict[tuple[int, int], list[Limit]]:
    """Return the limits on each holding in each hour. Of equal ones, the first is given as the cause."""
    ids = {pk for pk, _ in grouped}
    spans = spans_of(ids)
    found = defaultdict(list)
    for key, limit in chain(
        _not_held(hours, grouped, spans),
        _suspensions(hours, ids),
        _qualifications(grouped, ids),
        _outages(hours, ids, known_at),
        _restatements(hours, grouped, spans),
        () if known_at else _refusals(hours, ids),
    ):
        if limit.start < limit.stop:
            found[key].append(limit)
    return found


def _minutes(hour: int, start_at: datetime | None, end_at: datetime | None) -> tuple[int, int]:
    """Return the first minute of an hour that lies between two instants, and the one after the last."""
    start = 0 if start_at is None else minute_of(start_at) - hour * 60
    stop = 60 if end_at is None else minute_of(end_at) - hour * 60
    return max(start, 0), min(stop, 60)


def _between(hours: range, start_at: datetime, end_at: datetime | None) -> Iterator[tuple[int, int, int]]:
    """Yield each of some hours that lies at least partly between two instants, with its `_minutes`."""
    for hour in overlap(hours, range(hour_of(start_at), hour_of(end_at) + 1 if end_at else hours.stop)):
        yield hour, *_minutes(hour, start_at, end_at)


def _not_held(hours: range, grouped: Grouped, spans: dict[int, list[Days]]) -> Limits:
    held = {pk: held_hours(its, hours) for pk, its in spans.items()}
    for pk, hour in grouped:
        if not any(hour in part for part in held.get(pk, ())):
            yield (pk, hour), Limit(0, 60, 0, "the asset is not held")


def _suspensions(hours: range, ids: Iterable[int]) -> Limits:
    rows = Suspension.objects.filter(participant__holdings__in=ids)
    for pk, start_at, end_at in rows.values_list("participant__holdings", "start_at", "end_at"):
        for hour, start, stop in _between(hours, start_at, end_at):
            yield (pk, hour), Limit(start, stop, 0, "the participant is not in good standing")


def _refused(hours: range) -> QuerySet[Directive]:
    """Return the reserve directives of some hours that were refused, apart from those for more than was offered."""
    rows = in_force(Directive, start_of(hours.start), start_of(hours.stop))
    beyond_offers = Call.objects.filter(offer=None).values("directive")
    return rows.filter(kind=Directive.Kind.RESERVE, unable_at__isnull=False).exclude(pk__in=beyond_offers)


def _refusals(hours: range, ids: Iterable[int]) -> Limits:
    """Yield no spinning or supplemental reserve from an answer of "cannot comply" until that directive ends."""
    rows = _refused(hours).filter(holding__in=ids).values_list("holding", "number", "unable_at", "end_at")
    for pk, number, unable_at, end_at in rows:
        assert unable_at is not None  # it was refused
        for hour, start, stop in _between(hours, unable_at, end_at):
            for product in DIRECTABLE:
                yield (pk, hour), Limit(start, stop, 0, f"{REFUSED} {number}", product)


def _qualifications(grouped: Grouped, ids: Iterable[int]) -> Limits:
    """Yield each qualification's MW from when it was given, and nothing from its revocation until the next."""
    steps = defaultdict(list)
    cases = ReserveQualification.objects.filter(holding__in=ids, state__in=("qualified", "revoked"))
    for case in cases.order_by("closed_at", "id"):  # a case closes as it is qualified, and its last move revokes it
        steps[case.holding_id, case.product].append((case.closed_at, case.mw, f"the limit of qualification {case}"))
        if case.state == "revoked":
            steps[case.holding_id, case.product].append((case.moved_at, ZERO, f"qualification {case} is revoked"))
    for (pk, hour), rows in grouped.items():
        for product in {each.product for each in rows}:
            its = steps[pk, product]
            for (start_at, mw, cause), end_at in zip_longest(its, [each[0] for each in its[1:]]):
                yield (pk, hour), Limit(*_minutes(hour, start_at, end_at), units_of(mw), cause, product)


def _outages(hours: range, ids: Collection[int], known_at: datetime | None) -> Limits:
    """Yield the capability that outages leave, for each stretch in which it does not change."""
    found: defaultdict[tuple[int, int], list[tuple[range, Decimal, str]]] = defaultdict(list)
    for each in (each for each in spells_in(hours, known_at) if each.holding_id in ids):
        minutes, mw = each.spell
        for hour in each.hours_in(hours):
            within = overlap(range(minutes.start - hour * 60, minutes.stop - hour * 60), range(60))
            found[each.holding_id, hour].append((within, mw, each.name))
    facilities = {each.holding_id: each for each in Facility.objects.filter(holding__in={pk for pk, _ in found})}
    for (pk, hour), its in found.items():
        edges = {edge for minutes, _, _ in its for edge in (minutes.start, minutes.stop)}
        edges |= {minute % 60 for minute, _ in facilities[pk].earlier_maximums if minute // 60 == hour}
        for start, stop in pairwise(sorted(edges)):
            if out := {name: mw for minutes, mw, name in its if start in minutes}:
                left = max(facilities[pk].maximum_at(hour * 60 + start) - sum(out.values()), ZERO)
                yield (pk, hour), Limit(start, stop, units_of(left), " and ".join(out))


def _offers(hours: range) -> QuerySet[Offer]:
    """Return every version of the offers that may count in some hours. A bid or an import's offer is no capability."""
    rows = Offer.objects.filter(Q(is_standing=True) | Q(hour__gte=hours.start), service=ENERGY, hour__lt=hours.stop)
    return rows.filter(holding__asset__direction="source").exclude(holding__asset__kind="import")


def _restatements(hours: range, grouped: Grouped, spans: dict[int, list[Days]]) -> Limits:
    """Yield the available capability of each version of an energy offer, for the minutes in which it was the newest."""
    standing, own = defaultdict(list), defaultdict(list)
    for offer in _offers(hours).filter(holding__in=list(spans)).order_by("id"):
        if not offer.is_standing:
            own[offer.holding_id, offer.hour].append(offer)
        elif tenure := span_on(spans[offer.holding_id], date_and_he(offer.hour)[0]):
            standing[offer.holding_id].append((tenure.hours_in(range(max(offer.hour, hours.start), hours.stop)), offer))
    for pk, hour in grouped:
        versions = [offer for its_hours, offer in standing[pk] if hour in its_hours][-1:] + own[pk, hour]
        for offer, end_at in zip_longest(versions, [each.submitted_at for each in versions[1:]]):
            mw, cause = (ZERO, "not started") if offer.is_cold else (offer.available_mw, "available capability")
            yield (pk, hour), Limit(*_minutes(hour, offer.submitted_at, end_at), units_of(mw), f"{cause} in {offer}")
