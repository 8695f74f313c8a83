from decimal import Decimal
from typing import Any

import numpy as np

from iso_core.accounts.models import Organisation
from iso_core.db import copy_rows
from iso_core.files import Problems
from iso_core.intervals import describe_hour, describe_hours, periods_of
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import MISSING
from iso_core.series import pack
from registration.participants.models import Participant
from settlement.tariff.layouts import read_costs, read_point_readings, read_services
from settlement.tariff.models import Arrangement, CapacityChange, HourCost, PointSeries, Service
from settlement.tariff.queries import key_of, meters
from settlement.tariff.rules.terms import QUARTERS

_COLUMNS = {"point": "varchar", "period": "text", "load_id": "int8", "mwh": "bytea", "mvarh": "bytea"}


def customers() -> dict[str, int]:
    """Organisations' IDs, by participant ID and by reference."""
    return dict(Organisation.objects.values_list("reference", "id")) | dict(
        Participant.objects.values_list("code", "organisation")
    )


def _terms(service: Service) -> dict[str, Any]:
    return {f.attname: getattr(service, f.attname) for f in Service._meta.fields if f.name != "id"}


def load_services(loading: Loading) -> Outcome:
    outcome, problems, known = Outcome("service"), Problems(loading.source.name), customers()
    stored = {(key_of(each), each.start_date): each for each in Service.objects.filter(is_replaced=False)}
    terminated = set(
        CapacityChange.objects.filter(result_mw=0).values_list("service__point", "service__rate", "organisation")
    )
    seen: dict[object, int] = {}
    made, replaced = [], []
    for row, values in read_services(loading.source, loading.options).items():
        code = values.pop("participant")
        if code not in known:
            problems.add(row, "participant", code, "no participant has this ID, and no organisation this reference")
            continue
        service = Service(organisation_id=known[code], **{"contract_mw": Decimal(0), **values})
        key = key_of(service), service.start_date
        if seen.setdefault(key, row) != row:
            problems.add(
                row, "start_date", service.start_date, f"row {seen[key]} already has this service from this date"
            )
        old = stored.get(key)
        if old and not service.end_date and (old.point, old.rate, old.organisation_id) in terminated:
            service.end_date = old.end_date
        changed = [name for name, value in _terms(service).items() if old and getattr(old, name) != value]
        before, after = (", ".join(f"{name} {getattr(each, name)}" for name in changed) for each in (old, service))
        if outcome.tally(str(service), before if old else None, after):
            made.append(service)
            replaced += [old.pk] if old else []
    problems.refuse_if_any()
    Service.objects.filter(pk__in=replaced).update(is_replaced=True)
    Service.objects.bulk_create(made)
    return outcome


def load_point_readings(loading: Loading) -> Outcome:
    read, outcome = read_point_readings(loading.source, loading.options), Outcome("reading")
    if not len(read.quarters):
        return outcome
    known = {*Service.objects.values_list("point", flat=True)}
    known.update(meter for each in Arrangement.objects.values_list("meters", flat=True) for meter in each)
    problems = Problems(loading.source.name)
    for code, point in enumerate(read.points.values):
        if point and point not in known:
            problems.add_rows(
                read.rows[read.points.codes == code][:1], "point", point, "it has no service; load services first"
            )
    problems.refuse_if_any()
    span = range(read.quarters.min() // QUARTERS, read.quarters.max() // QUARTERS + 1)
    outcome.span = describe_hours(span)
    for period in periods_of(span):
        start, size = period.hours.start * QUARTERS, len(period.hours) * QUARTERS
        chosen = (read.quarters >= start) & (read.quarters < start + size)
        codes = np.flatnonzero(np.bincount(read.points.codes[chosen]))
        points = [read.points.values[code] or "" for code in codes.tolist()]
        grid, stored = np.full((2, len(points), size), MISSING), meters(period, points)
        for row, point in enumerate(points):
            for layer, values in enumerate(stored.get(point, ())):
                grid[layer, row] = MISSING if values is None else values
        cells = np.searchsorted(codes, read.points.codes[chosen]), read.quarters[chosen] - start
        energy, reactive = read.mwh[chosen], read.mvarh[chosen]
        is_new = grid[0][cells] == MISSING
        differs = (grid[0][cells] != energy) | (grid[1][cells] != reactive)
        outcome.added += int(is_new.sum())
        outcome.replaced += int((differs & ~is_new).sum())
        outcome.unchanged += int((~differs).sum())
        grid[0][cells], grid[1][cells] = energy, reactive
        copy_rows(
            PointSeries,
            _COLUMNS,
            (
                (
                    points[row],
                    str(period),
                    loading.load.pk,
                    pack(grid[0, row]),
                    pack(grid[1, row]) if (grid[1, row] != MISSING).any() else None,
                )
                for row in np.flatnonzero(np.bincount(cells[0][differs])).tolist()
            ),
        )
    return outcome


def load_costs(loading: Loading) -> Outcome:
    given, outcome = read_costs(loading.source, loading.options), Outcome("hour")
    rows = (
        HourCost.objects.filter(hour__in=given)
        .order_by("id")
        .values("hour", "reserve_cost", "rainbow_mw", "rainbow_cost")
    )
    stored = {
        row["hour"]: {name: value for name, value in row.items() if name != "hour" and value is not None}
        for row in rows
    }
    merged = {hour: stored.get(hour, {}) | values for hour, values in given.items()}

    def words(values: dict[str, Any] | None) -> str | None:
        return None if values is None else ", ".join(f"{name} {value:.4f}" for name, value in sorted(values.items()))

    HourCost.objects.bulk_create(
        HourCost(hour=hour, **values)
        for hour, values in merged.items()
        if outcome.tally(describe_hour(hour), words(stored.get(hour)), words(values))
    )
    return outcome
