from collections.abc import Callable, Iterator

from iso_core.intervals import Period
from iso_core.words import count_of
from settlement.tariff.inputs import bills_from, current_inputs
from settlement.tariff.rules.billing import Bill
from settlement.tariff.unserved import unserved_warnings


def gap_warnings(bills: list[Bill]) -> list[str]:
    return [
        f"{bill.terms.point} is estimated: {count_of(bill.metered.gaps, 'missing quarter-hour')} counted as zero."
        for bill in bills
        if bill.is_estimated
    ]


def tariff_rows(period: Period, warn: Callable[[list[str]], object]) -> Iterator[tuple[object, ...]]:
    bills = sorted(bills_from(period, current_inputs(period)), key=lambda bill: bill.terms.participant)
    warn([*gap_warnings(bills), *unserved_warnings(period)])
    yield "participant", "point", "code", "amount", "rate", "row"
    for bill in bills:
        for row in bill.rows:
            yield bill.terms.participant, bill.terms.point, row.code, row.amount, bill.terms.rate, row.name
