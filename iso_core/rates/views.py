from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.http import HttpResponse

from iso_core.accounts.whose import PUBLIC
from iso_core.intervals import local_date
from iso_core.rates.catalogue import RateDefinition
from iso_core.rates.queries import rate_histories
from iso_core.web import columns
from iso_core.web.access import Request, public
from iso_core.web.tables import Table, list_page


@dataclass(frozen=True)
class RateRow:
    rate: RateDefinition
    start: date | None
    value: Decimal | None
    status: str


class RateTable(Table):
    row_type, whose = RateRow, PUBLIC

    title = columns.Column("Rate", accessor="rate__title")
    name = columns.Column("Name in files", accessor="rate__name", css="mono wide-only")
    start = columns.DateColumn("From")
    value = columns.RateColumn()
    unit = columns.Column(accessor="rate__unit")
    status = columns.BadgeColumn(tones={"In force": "good", "Coming": "info", "Not set": "warn"})
    rule = columns.Column(accessor="rate__rule")


@public
def rate_list(request: Request) -> HttpResponse:
    today, rows = local_date(request.now), []
    for history in rate_histories():
        in_force = history.on(today)
        current = max((start for start, _ in history.steps if start <= today and in_force is not None), default=None)
        for start, value in reversed(history.steps):
            status = "In force" if start == current else "Coming" if start > today else "Past"
            rows.append(RateRow(history.definition, start, value, status))
        if current is None:
            rows.append(RateRow(history.definition, None, in_force, "Not set" if in_force is None else "In force"))
    return list_page(
        request,
        RateTable,
        rows,
        title="Rates and fees",
        intro="The schedule of ISO fees (103.6(2)), and the other rates that statements use. Fees are before GST.",
        actions=[("Set a rate", "rates:set")],
        search=["rate__title", "rate__name"],
    )


# Released names
from iso_core.rates.forms import RateForm as RateForm
from iso_core.rates.released import rate_form as rate_form
