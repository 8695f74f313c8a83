from collections import defaultdict
from datetime import date
from decimal import Decimal
from itertools import combinations

from iso_core.files import Problems
from iso_core.intervals import date_and_he, local_date
from iso_core.loads.kinds import Loading, Outcome
from markets.facilities.layouts import TelemetryRow, read_facilities, read_telemetry
from markets.facilities.models import Facility, Telemetry
from markets.facilities.operations import save_facility, store_telemetry
from registration.participants.queries import Registered, register
from registration.participants.rules import Days


class Holdings:
    """Finds the holdings that a file's rows name, and notes each row that names none."""

    def __init__(self, file_name: str) -> None:
        self.problems = Problems(file_name)
        self.by_asset: defaultdict[str, list[Registered]] = defaultdict(list)
        for each in register().values():
            self.by_asset[each.asset].append(each)

    def find(self, row: int, participant: str | None, asset: str, day: date | None = None) -> Registered | None:
        named = [each for each in self.by_asset[asset] if participant in (None, each.participant)]
        held = [each for each in named if day is None or each.is_held_on(day)]
        if len(held) == 1:
            return held[0]
        if held:
            cause = "it has more than one holder, so name the participant"
        elif named:
            cause = f"it is not held{f' by {participant}' if participant else ''} on {day}"
        else:
            cause = f"no such asset is registered{f' to {participant}' if participant else ''}"
        self.problems.add(row, "asset", asset, cause)
        return None

    def in_turn(self, row: int, participant: str | None, asset: str, today: date) -> list[Registered]:
        """Return the holding that a row names or, if it names no participant, those that have the asset in turn."""
        rest = Days(today, None)
        coming = [
            (each, span.within(rest)) for each in self.by_asset[asset] for span in each.spans if span.touches(rest)
        ]
        if (
            coming
            and not participant
            and not any(one.touches(other) for (_, one), (_, other) in combinations(coming, 2))
        ):
            return list({each.id: each for each, _ in coming}.values())
        return [found] if (found := self.find(row, participant, asset)) else []


def load_facilities(loading: Loading) -> Outcome:
    holdings, outcome = Holdings(loading.source.name), Outcome("facility record")
    stored = {each.holding_id: each for each in Facility.objects.all()}
    for row in read_facilities(loading.source, loading.options):
        for held in holdings.in_turn(row.row, row.participant, row.asset, local_date(loading.now)):
            old, area = stored.get(held.id), (row.area or "")[:40]
            before = old and f"{old.maximum_mw:.4f} MW {old.technology} {old.area}"
            if outcome.tally(row.asset, before, f"{row.maximum_mw:.4f} MW {row.technology} {area}"):
                values = {"maximum_mw": row.maximum_mw, "technology": row.technology, "area": area}
                save_facility(loading.now, held.id, values)
    holdings.problems.refuse_if_any()
    return outcome


def load_telemetry(loading: Loading) -> Outcome:
    holdings, outcome = Holdings(loading.source.name), Outcome("reading")
    given: dict[tuple[int, int], TelemetryRow] = {}
    for row in read_telemetry(loading.source, loading.options):
        if held := holdings.find(row.row, row.participant, row.asset, date_and_he(row.hour)[0]):
            first = given.setdefault((held.id, row.hour * 60 + int(row.minute)), row)
            if first is not row:
                holdings.problems.add(
                    row.row, "minute", row.minute, f"row {first.row} already has this asset and minute"
                )
    holdings.problems.refuse_if_any()
    minutes = [minute for _, minute in given] or [0]
    existing = Telemetry.objects.filter(minute__range=(min(minutes), max(minutes)))
    stored = {each[:2]: each[2:] for each in existing.values_list("holding", "minute", "mw", "potential_mw")}
    store_telemetry(
        Telemetry(holding_id=key[0], minute=key[1], mw=row.mw, potential_mw=row.potential_mw)
        for key, row in given.items()
        if outcome.tally(
            row.asset, _figures(*stored[key]) if key in stored else None, _figures(row.mw, row.potential_mw)
        )
    )
    return outcome


def _figures(mw: Decimal, potential_mw: Decimal | None) -> str:
    return f"{mw:.4f} MW" + ("" if potential_mw is None else f" of {potential_mw:.4f}")
