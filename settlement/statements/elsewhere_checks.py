"""Signs that something is missing from a month billed elsewhere: from its data here, or from what was billed."""

from collections.abc import Iterable, Iterator

from iso_core.installation.queries import first_period
from iso_core.intervals import Period
from iso_core.words import count_of, some_of
from registration.participants.models import Holding
from settlement.runs.models import Run
from settlement.statements import elsewhere
from settlement.statements.models import Issue, Kind


class MonthCheck:
    """A run of a month that gets a basis here, set against what the earlier system billed. Findings are sentences."""

    def __init__(self, run: Run) -> None:
        self._month = run.period.name
        self._billed, self._calculated = elsewhere.billed_amounts(run.period), elsewhere.amounts_of(run)
        self._unread = elsewhere.unread_holdings(run, self._calculated, self._billed)
        self._kept = elsewhere.kept_as_billed(run, self._unread)

    def missing_readings(self) -> Iterator[str]:
        """Yield what becomes of the holdings that were billed and have no readings here."""
        for holdings, result in (
            (self._unread & self._kept, "stays as billed"),
            (self._unread - self._kept, "counts as zero, which reverses what was billed,"),
        ):
            if labels := _labels(holdings):
                yield (
                    f"{self._month} has no readings here for {count_of(len(labels), 'holding')} that the earlier "
                    f"system billed: {some_of(labels)}. Each {result} until its readings are loaded, as zeros if it "
                    "had none."
                )

    def reversals(self) -> Iterator[str]:
        """Yield the codes and the other holdings that were billed, and for which nothing is calculated."""
        codes, labels = self._only_in(self._billed, self._calculated, self._kept | self._unread)
        if codes:
            yield (
                f"Nothing is calculated for {self._month} under {some_of(codes)}, so all that was billed for that is "
                "reversed. Check that the month's dispatches and reserves are loaded."
            )
        if labels:
            yield (
                f"Nothing is calculated for {self._month} at {some_of(labels)}, so all that was billed there is "
                "reversed. Check that the month's instructions and holdings are loaded."
            )

    def omissions(self) -> Iterator[str]:
        """Yield the holdings and the codes that are calculated, and that have no row in what was billed."""
        codes, labels = self._only_in(self._calculated, self._billed, self._kept)
        for where, names in (("at", labels), ("under", codes)):
            if names:
                what = f"{self._month} {where} {some_of(names)}"
                yield f"Nothing is loaded as billed for {what}, so that is billed here in full."

    @staticmethod
    def _only_in(
        these: elsewhere.Amounts, those: elsewhere.Amounts, passed_over: set[int | None]
    ) -> tuple[list[str], list[str]]:
        """Return the codes, and the holdings' labels, that have an amount among `these` and no line among `those`."""
        keys = [key for key, amount in these.items() if amount and key[1] not in passed_over]
        codes = {code for _, _, code in keys} - {code for _, _, code in those}
        return sorted(codes), _labels({pk for _, pk, _ in keys if pk} - {pk for _, pk, _ in those})


def _labels(holding_ids: Iterable[int]) -> list[str]:
    rows = Holding.objects.filter(pk__in=holding_ids).values_list("participant__code", "asset__code")
    return sorted("/".join(each) for each in rows)


def takeover_warnings(period: Period, runs: Iterable[Run]) -> list[str]:
    """Return a sentence for each thing that a period's statements, with these runs, lack of months billed elsewhere."""
    if not (months := elsewhere.months_billed_elsewhere()):
        return []
    carried, first = {run.period: run for run in runs}, first_period()
    earlier = dict(Issue.objects.filter(kind=Kind.FINAL).exclude(period=period).values_list("period", "runs"))
    found = [
        f"{month.name} is left out, because it cannot be settled here. It stays as the earlier system billed it until "
        "its data is loaded."
        for _, month in elsewhere.later_bases(period, earlier)
        if month not in carried
    ]
    for month in months:
        if month in carried and not elsewhere.is_closed(month, first):
            check = MonthCheck(carried[month])
            found += [*check.missing_readings(), *check.reversals(), *check.omissions()]
    return found
