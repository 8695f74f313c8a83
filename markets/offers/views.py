"""The page that shows staff who has not offered."""

from django.http import HttpResponse

from iso_core.intervals import ONE_DAY, date_and_he, local_date
from iso_core.web.access import Request
from iso_core.web.tables import list_page
from iso_core.words import some_of
from markets.facilities.access import staff
from markets.offers.forms import DayForm
from markets.offers.queries import missing_offers
from markets.offers.tables import MissingRow, MissingTable


@staff
def missing(request: Request) -> HttpResponse:
    form = DayForm({"date": request.GET.get("date") or str(local_date(request.now) + ONE_DAY)})
    rows = [
        MissingRow(
            participant=str(facility.holding.participant.organisation),
            asset=facility.holding.asset.code,
            maximum_mw=facility.maximum_mw,
            count=len(hours),
            hours=some_of([date_and_he(hour)[1] for hour in hours], 8),
        )
        for facility, hours in (missing_offers(form.cleaned_data["date"]) if form.is_valid() else [])
    ]
    return list_page(
        request,
        MissingTable,
        rows,
        title="Who has not offered",
        intro="Every source asset of 5 MW or more must offer for every hour, by noon on the day before. Rule 203.1(3).",
        form=form,
        empty="Everyone has offered",
    )


# Released names
from markets.offers.actions import acknowledged as acknowledged
from markets.offers.released import grid as grid
