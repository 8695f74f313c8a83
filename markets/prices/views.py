from datetime import timedelta
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import render

from iso_core.intervals import date_and_he, hours_between, local_date
from iso_core.money import divide, dollars
from iso_core.web.access import Request, public
from iso_core.web.charts import Chart, Series, hour_labels
from iso_core.web.tables import listing
from markets.prices.forms import RangeForm
from markets.prices.queries import last_priced_hour, pool_prices, price_methods
from markets.prices.tables import PriceRow, PriceTable


def price_chart(hours: range, prices: dict[int, int]) -> Chart:
    values = [dollars(prices[hour]) if hour in prices else None for hour in hours]
    return Chart("Pool price", hour_labels(hours), [Series("Pool price", values)], kind="step", unit="$/MWh")


@public
def price_list(request: Request) -> HttpResponse:
    newest = last_priced_hour()
    last = local_date(request.now) if newest is None else date_and_he(newest)[0]
    defaults = {"first": last - timedelta(days=13), "last": last}
    form = RangeForm({name: request.GET.get(name) or str(day) for name, day in defaults.items()})
    hours = hours_between(form.cleaned_data["first"], form.cleaned_data["last"]) if form.is_valid() else range(0)
    prices, methods = pool_prices(hours), price_methods(hours)
    rows = [PriceRow(*date_and_he(hour), dollars(prices[hour]), methods[hour]) for hour in reversed(prices)]
    shown: dict[str, object] = {
        "listing": listing(request, PriceTable, rows, name="Pool prices", form=form, per_page=24, empty="No prices yet")
    }
    if prices:
        highest, latest = max(prices, key=prices.__getitem__), max(prices)
        shown |= {
            "chart": price_chart(hours, prices),
            "mean": dollars(divide(sum(prices.values()), len(prices))),
            "highest": (dollars(prices[highest]), highest),
            "latest": (dollars(prices[latest]), latest),
            "priced": len(prices),
            "days": urlencode({"startDate": form.cleaned_data["first"], "endDate": form.cleaned_data["last"]}),
        }
    return render(request, "prices/list.html", shown)


# Released names
from markets.prices.forms import MOST_DAYS as MOST_DAYS
