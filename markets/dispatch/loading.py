from decimal import Decimal

import numpy as np

from iso_core.files.coded import groups
from iso_core.intervals import date_and_he, describe_hour, describe_hours
from iso_core.jobs.dispatch_worker import hurry
from iso_core.loads.kinds import Loading, Outcome
from iso_core.words import count_of, some_of
from markets.dispatch.layouts import read_demand_readings, read_dispatches
from markets.dispatch.models import Demand
from markets.dispatch.queries import FOLLOW_DEMAND
from markets.dispatch.readings import judge
from markets.dispatch.recording import store_records
from markets.dispatch.rules.records import HOLDING, HOUR, SERVICE
from markets.facilities.loading import Holdings


def load_dispatches(loading: Loading) -> Outcome:
    read, holdings = read_dispatches(loading.source, loading.options), Holdings(loading.source.name)
    matrix = read.matrix
    hours, hour_index = np.unique(matrix[:, HOUR], return_inverse=True)
    days = [date_and_he(hour)[0] for hour in hours.tolist()]
    day_numbers = np.array([day.toordinal() - days[0].toordinal() for day in days], np.int32)[hour_index]
    firsts, index = groups(read.participants, read.assets, day_numbers)
    found = [
        holdings.find(
            int(read.rows[at]),
            read.participants.values[read.participants.codes[at]],
            read.assets.values[read.assets.codes[at]] or "",
            days[hour_index[at]],
        )
        for at in firsts.tolist()
    ]
    matrix[:, HOLDING] = np.array([each.id if each else 0 for each in found], np.int64)[index]
    is_sink = np.array([bool(each and each.direction == "sink") for each in found], bool)[index]
    wrong = read.rows[is_sink & (matrix[:, SERVICE] > 0)]
    holdings.problems.add_rows(wrong, "service", None, "only a source asset gives rebalancing or dispatch down service")
    holdings.problems.refuse_if_any()
    span = describe_hours(range(hours[0], hours[-1] + 1)) if len(hours) else ""
    return Outcome("dispatched hour", *store_records(matrix, loading.load), span=span)


def load_demand(loading: Loading) -> Outcome:
    rows, warnings = read_demand_readings(loading.source, loading.options)
    outcome = Outcome("reading", warnings=warnings)
    new = [
        Demand(
            minute=row.hour * 60 + int(row.minute or 0),
            is_forecast=bool(row.is_forecast),
            mw=row.mw,
            opportunity_mw=row.opportunity_mw or Decimal(0),
        )
        for row in rows
    ]
    minutes = [each.minute for each in new] or [0]
    old = Demand.objects.filter(minute__range=(min(minutes), max(minutes))).order_by("id")
    stored = {(each.minute, each.is_forecast): _figures(each) for each in old}
    made = Demand.objects.bulk_create(
        each
        for each in new
        if outcome.tally(describe_hour(each.minute // 60), stored.get((each.minute, each.is_forecast)), _figures(each))
    )
    if held := judge(loading.now, made):
        outcome.warnings.append(
            f"Held {count_of(len(held), 'reading')} too far from the last trusted one, until a controller confirms or "
            f"rejects each level in Demand: {some_of([each.described for each in held], 3, '; ')}."
        )
    hurry(FOLLOW_DEMAND)
    return outcome


def _figures(demand: Demand) -> str:
    return f"{demand.mw:.4f} MW, with {demand.opportunity_mw:.4f} on opportunity service"
