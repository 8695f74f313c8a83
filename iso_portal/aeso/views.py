from collections.abc import Callable, Collection, Iterator
from datetime import date, datetime, timedelta
from functools import wraps
from itertools import accumulate, groupby
from typing import Any

from django import forms
from django.http import HttpResponse, JsonResponse

from iso_core.api.unknown import is_strict, report_unknown, unknown_parameters
from iso_core.intervals import ALBERTA, date_and_he, hours_between, local_date, start_of
from iso_core.money import divide, dollars
from iso_core.web.access import Request, public
from iso_core.web.downloads import csv_response
from iso_core.web.fields import DateField
from markets.dispatch.models import Forecast
from markets.prices.forms import MOST_DAYS
from markets.prices.queries import marginal_prices, pool_prices
from registration.participants.models import Holding
from registration.participants.queries import public_holdings, with_status

_ROLLING_HOURS = 30 * 24
# The asset list's filters, each with the values that it can have, if those are known.
_ASSET_FILTERS = {
    "asset_ID": (),
    "pool_participant_ID": (),
    "operating_status": tuple(status.upper() for status in Holding.Status.values),
    "asset_type": ("SOURCE", "SINK"),
}
View = Callable[..., HttpResponse]


class DaysForm(forms.Form):
    startDate = DateField()
    endDate = DateField(required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors:
            given["hours"] = hours_between(given["startDate"], given["endDate"] or given["startDate"])
            if not 0 < len(given["hours"]) <= MOST_DAYS * 24 + 1:
                raise forms.ValidationError(f"Ask for 1 to {MOST_DAYS} days, with the earlier date first.")
        return given


def _answer(request: Request, content: object, status: int = 200) -> JsonResponse:
    return JsonResponse(
        {"timestamp": f"{request.now:%Y-%m-%d %H:%M:%S}.000+0000", "responseCode": str(status), "return": content},
        status=status,
    )


def _taking(names: Collection[str]) -> Callable[[View], View]:
    """Make a view name any other parameter in a header, or refuse it if the request is strict, as the API does."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: Request, *args: Any, **options: Any) -> HttpResponse:
            unknown = list(unknown_parameters(request.GET, names))
            errors = {name: ["This takes one value."] for name in names if len(set(request.GET.getlist(name))) > 1}
            if is_strict(request):
                errors |= {each.label: [each.detail] for each in unknown}
            response = _answer(request, {"errors": errors}, 400) if errors else view(request, *args, **options)
            report_unknown(request, response, unknown)
            return response

        return checked

    return decorate


def _instants(name: str, instant: datetime) -> dict[str, str]:
    return {
        f"{name}_datetime_utc": f"{instant:%Y-%m-%d %H:%M}",
        f"{name}_datetime_mpt": f"{instant.astimezone(ALBERTA):%Y-%m-%d %H:%M}",
    }


def _label(hour: int) -> str:
    day, he = date_and_he(hour)
    return f"{day:%m/%d/%Y} {he}"


def _with_rolling_mean(hours: range) -> Iterator[tuple[int, int, int]]:
    """Yield each priced hour, its cents, and the mean of the prices in the 30 days ending with it."""
    span = range(hours.start - _ROLLING_HOURS, hours.stop)
    prices = pool_prices(span)
    totals, counts = (
        list(accumulate(values)) for values in ([prices.get(h, 0) for h in span], [int(h in prices) for h in span])
    )
    for at, hour in enumerate(hours):
        if hour in prices:
            end = at + _ROLLING_HOURS
            yield hour, prices[hour], divide(totals[end] - totals[at], counts[end] - counts[at])


def _steps(hours: range) -> Iterator[tuple[int, int, int, int]]:
    """Yield each stretch of one marginal price: its hour, first minute, length and cents."""
    for hour, minutes in marginal_prices(hours).items():
        minute = 0
        for cents, same in groupby(minutes):
            length = len(list(same))
            yield hour, minute, length, cents
            minute += length


@public
@_taking(DaysForm.base_fields)
def price_report(request: Request, report: str, as_csv: bool = False) -> HttpResponse:
    """Answer with pool or marginal prices. Metered demand and the marginal block's volume are left empty."""
    form = DaysForm(request.GET)
    if not form.is_valid():
        return _answer(request, {"errors": form.errors}, 400)
    hours: range = form.cleaned_data["hours"]
    first: date = form.cleaned_data["startDate"]
    if report == "pool" and as_csv:
        rows = ((_label(hour), dollars(cents), dollars(mean), None) for hour, cents, mean in _with_rolling_mean(hours))
        return csv_response(
            f"pool-price-{first}.csv",
            ["Pool Price"],
            [[], ["Date (HE)", "Price ($)", "30Ravg ($)", "AIL Demand (MW)"], *rows],
        )
    if report == "pool":
        forecasts = dict(
            Forecast.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).values_list("hour", "price")
        )
        found = [
            {
                **_instants("begin", start_of(hour)),
                "pool_price": dollars(cents),
                "forecast_pool_price": forecasts.get(hour, ""),
                "rolling_30day_avg": dollars(mean),
            }
            for hour, cents, mean in _with_rolling_mean(hours)
        ]
        return _answer(request, {"Pool Price Report": found})
    steps = list(_steps(hours))[::-1]
    if as_csv:
        changes = ((_label(hour), _clock(hour, minute), dollars(cents)) for hour, minute, _, cents in steps)
        return csv_response(
            f"smp-{first}.csv", ["Historical System Marginal Price"], [["Date (HE)", "Time", "Price ($)"], *changes]
        )
    found = [
        {
            **_instants("begin", start_of(hour) + timedelta(minutes=minute)),
            **_instants("end", start_of(hour) + timedelta(minutes=minute + length)),
            "system_marginal_price": dollars(cents),
            "volume": "",
        }
        for hour, minute, length, cents in steps
    ]
    return _answer(request, {"System Marginal Price Report": found})


def _clock(hour: int, minute: int) -> str:
    """Return a time as the report writes it: the first hour of a day is 24, and the repeated one has a star."""
    local = start_of(hour).astimezone(ALBERTA)
    return f"{local.hour or 24:02}:{minute:02}{'*' if local.fold else ''}"


@public
@_taking(_ASSET_FILTERS)
def asset_list(request: Request) -> HttpResponse:
    """Answer with the public register of holdings. Each filter takes several values, separated by commas."""
    rows = with_status(public_holdings(), local_date(request.now))
    listed = [
        {
            "asset_name": each.asset.name,
            "asset_ID": each.asset.code,
            "asset_type": each.asset.direction.upper(),
            "operating_status": each.current_status.capitalize(),
            "pool_participant_name": each.participant.organisation.name,
            "pool_participant_ID": each.participant.code,
            "net_to_grid_asset_flag": "",
            "asset_incl_storage_flag": "Y" if each.asset.kind == "storage" else "",
        }
        for each in rows
    ]
    for name, choices in _ASSET_FILTERS.items():
        # A client may leave the + of an asset ID unescaped, which arrives as a space.
        wanted = set(request.GET.get(name, "").upper().replace(", ", ",").replace(" ", "+").split(",")) - {"", "ALL"}
        if choices and not wanted.issubset(choices):
            return _answer(request, {"errors": {name: [f"Choose from {', '.join(choices)} and ALL."]}}, 400)
        listed = [each for each in listed if not wanted or each[name].upper() in wanted]
    return _answer(request, listed)
