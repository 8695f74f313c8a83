"""The holdings that an asset list gives, laid over those that are stored. An empty date never changes a stored one."""

from collections import defaultdict
from datetime import date

from iso_core.audit.operations import record
from iso_core.files import Problems
from iso_core.intervals import ONE_DAY, local_date
from iso_core.loads.kinds import Loading, Outcome
from iso_core.words import some_of
from registration.participants.hooks import asset_transferred, holding_corrected
from registration.participants.layouts import AssetRow
from registration.participants.models import Asset, Holding, Participant
from registration.participants.opening import save_holdings
from registration.participants.queries import Registered, register
from registration.participants.rules import ALWAYS, Days, completed, described, handovers, joined

_KEPT = "Rows with no dates leave the stored dates as they are, and the status follows those: {}."
_REVIVED = "These holdings had been given up, and the list's dates give them more days. Check that they should: {}."
_FOLLOWS = "New holders with no dates begin when the last holder ends. Give a Start Date if that is wrong: {}."
_JOINT = (
    "New holders with no dates are added beside the present ones, so the assets are held jointly at all times. "
    "For a transfer, give the old holder an End Date and the new one a Start Date: {}."
)
_LEFT = "New holdings of participants that have left, or are leaving, end on their last day: {}."


class ListedHoldings:
    """Stores a list's holdings, with a warning wherever what is stored is not what a row says."""

    def __init__(self, loading: Loading, outcome: Outcome) -> None:
        self.loading, self.outcome, self.today = loading, outcome, local_date(loading.now)
        self.problems = Problems(loading.source.name)
        self.noted: dict[str, list[str]] = defaultdict(list)
        self.stored = register()
        self.holders: dict[str, list[Registered]] = defaultdict(list)
        for each in self.stored.values():
            if each.spans and (each.status != Holding.Status.RETIRED or each.spans[-1].end):
                self.holders[each.asset].append(each)

    def store(self, rows: list[AssetRow], participants: dict[str, Participant], assets: dict[str, Asset]) -> None:
        by_holding = defaultdict(list)
        for row in rows:
            by_holding[row.participant_code, row.asset_code].append(row)
        changed = []
        for (participant, asset), its_rows in by_holding.items():
            before = self.stored.get((participant, asset))
            status = max(its_rows, key=lambda row: row.start_date or date.min).status
            holding = Holding(participant=participants[participant], asset=assets[asset], status=status)
            if before:
                holding.pk, holding.provisional_ends = before.id, before.provisional_ends
            if any(row.start_date or row.end_date for row in its_rows):
                spans = self._dated(holding, before, its_rows)
            else:
                spans = self._undated(holding, before) if before else self._undated_and_new(holding)
            was = before and _describe(before.status, joined(before.spans), before.provisional_ends)
            becomes = _describe(holding.status, spans, holding.provisional_ends)
            if self.outcome.tally(str(holding), was, becomes):
                changed.append((holding, spans))
                if was:
                    self._audit(holding, was, becomes)
        self.problems.refuse_if_any()
        self.outcome.warnings += [warning.format(some_of(named)) for warning, named in self.noted.items()]
        save_holdings(changed)
        self._pass_on(changed)

    def _pass_on(self, changed: list[tuple[Holding, list[Days]]]) -> None:
        """Tell the other apps of stored holdings whose days have changed, and of assets that now change hands."""
        actor, now, assets = self.loading.actor, self.loading.now, set()
        for holding, spans in changed:
            before = self.stored.get((holding.participant.code, holding.asset.code))
            if before and spans != joined(before.spans):
                holding_corrected(actor, now, holding, before.spans)
            if holding.asset.code in self.holders and any(span != ALWAYS for span in spans):
                assets.add(holding.asset.pk)
        by_asset = defaultdict(list)
        for holding in (
            Holding.objects.filter(asset__in=assets).select_related("participant", "asset").prefetch_related("tenures")
        ):
            by_asset[holding.asset.code].append(holding)
        for code, holdings in by_asset.items():
            known = handovers({each.id: each.spans for each in self.holders[code]})
            for day, old, new in handovers({each: each.spans for each in holdings}):
                if (day, old.pk, new.pk) not in known:
                    asset_transferred(actor, now, old, new, day, False)

    def _undated(self, holding: Holding, before: Registered) -> list[Days]:
        """Return the stored days. The row's status counts only for a holding that is still in use."""
        is_in_use = before.is_held_on(self.today) or bool(before.provisional_ends)
        has_end = not before.spans or before.spans[-1].end is not None
        expected = Holding.Status.RETIRED if has_end else before.status
        if (has_end or not is_in_use) and holding.status != expected:
            self._note(_KEPT, holding, before.spans)
        if not is_in_use:
            holding.status = before.status
        return joined(before.spans)

    def _undated_and_new(self, holding: Holding) -> list[Days]:
        """Return every day, but for those of holders that gave the asset up and those after the participant leaves."""
        span, last_day = ALWAYS, holding.participant.leaves_after(self.today)
        if holding.status != Holding.Status.RETIRED:
            others = self.holders.get(holding.asset.code, [])
            ends = [each.given_up_before(date.max) for each in others]
            if others and all(ends):
                span = Days(max(filter(None, ends)) + ONE_DAY, None)
                self._note(_FOLLOWS, holding, [span])
            elif any(each.spans[-1].end is None for each in others):
                self._note(_JOINT, holding, [span])
        if not last_day:
            return [span]
        spans = [Days(span.start, last_day)] if span.includes(last_day) else []
        self._note(_LEFT, holding, spans)
        return spans

    def _dated(self, holding: Holding, before: Registered | None, rows: list[AssetRow]) -> list[Days]:
        """Return the days held once each row has replaced the tenures that it overlaps. Others are separate facts."""
        stored, last_day = before.spans if before else [], holding.participant.leaves_after(self.today)
        firm = [span for span in stored if span.end not in holding.provisional_ends]
        given = []
        for row in rows:
            span = completed(Days(row.start_date, row.end_date), firm)
            if last_day and (latest := row.end_date or row.start_date) and latest > last_day:
                cause = f"{holding.participant}'s last day in the pool is {last_day}, so it holds nothing after that"
                self.problems.add(row.row, "End Date" if row.end_date else "Start Date", str(latest), cause)
            given.append(Days(span.start, span.end or last_day))
        kept = [span for span in stored if not any(map(span.touches, given))]
        spans = joined([*kept, *given])
        holding.provisional_ends = [span.end for span in kept if span.end and span not in firm]
        if before and (not stored or any(_runs_past(spans, span.end) for span in firm)):
            self._note(_REVIVED, holding, spans)
        return spans

    def _note(self, warning: str, holding: Holding, spans: list[Days]) -> None:
        self.noted[warning].append(f"{holding} ({described(spans)})")

    def _audit(self, holding: Holding, was: str, becomes: str) -> None:
        summary = f"Changed the holding {holding} from {self.loading.source.name}"
        organisation, changes = holding.participant.organisation, {"held": [was, becomes]}
        record(self.loading.actor, self.loading.now, "holding.changed", summary, holding, organisation, changes)


def _runs_past(spans: list[Days], end: date | None) -> bool:
    return end is not None and any(span.includes(end + ONE_DAY) for span in spans)


def _describe(status: str, spans: list[Days], provisional_ends: list[date]) -> str:
    return ", ".join([status, *(f"{span} so far" if span.end in provisional_ends else str(span) for span in spans)])
