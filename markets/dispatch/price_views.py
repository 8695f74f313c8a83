"""The pages of an hour's minutes, and of why one minute has its price."""

from datetime import datetime

from django.http import HttpResponse, QueryDict
from django.shortcuts import render

from iso_core.desks.forms import HourForm
from iso_core.errors import Refusal
from iso_core.intervals import date_and_he, hour_of, minute_of
from iso_core.money import dollars
from iso_core.web.access import Request, public
from iso_core.web.charts import Chart, Series
from iso_core.web.formats import clock, interval
from iso_core.web.tables import listing
from markets.dispatch.forms import MinuteForm
from markets.dispatch.models import UnpricedHour
from markets.dispatch.price_tables import BlockTable, CauseTable, MinuteTable, StaffMinuteTable
from markets.dispatch.reasons import minute_prices, reason_for
from markets.facilities.access import staff
from markets.prices.models import PriceCorrection
from markets.prices.queries import current_prices
from markets.prices.rules import MINUTES
from markets.prices.tables import METHOD_TONES, CorrectionTable, hour_url


def _or_now(query: QueryDict, now: datetime) -> dict[str, str]:
    """Return the date, HE and minute that an address names, taking those of now for any that it leaves out."""
    date, he = date_and_he(hour_of(now))
    defaults = {"date": str(date), "he": he, "minute": str(minute_of(now) % MINUTES)}
    return {name: query.get(name) or each for name, each in defaults.items()}


@public
def minutes(request: Request) -> HttpResponse:
    """Show an hour's pool price, how it was made, and its minutes; by default, the hour that is running."""
    form = HourForm(_or_now(request.GET, request.now), actor=request.actor)
    hour = form.cleaned_data["hour"] if form.is_valid() else hour_of(request.now)
    rows, is_running = minute_prices(hour, request.now), hour == hour_of(request.now)
    price, corrections = current_prices().filter(hour=hour).first(), PriceCorrection.objects.filter(hour=hour)
    table = StaffMinuteTable if request.actor.is_staff else MinuteTable
    series = [Series("Marginal price", [row.price for row in rows])]
    shown = {
        "title": f"Prices of {interval(hour)}",
        "price": price and dollars(price.cents),
        "method": (method := getattr(price, "method", "")),
        "tone": METHOD_TONES.get(method, ""),
        "unpriced": UnpricedHour.objects.filter(hour=hour).first(),
        "now": rows[minute_of(request.now) % MINUTES] if is_running and rows else None,
        "give": hour < hour_of(request.now) and hour_url(hour, "public:public-price-corrections-new"),
        "chart": any(row.price is not None for row in rows)
        and Chart("Marginal price", [clock(row.start_at) for row in rows], series, "step", "$/MWh"),
        "corrections": corrections.exists()
        and listing(
            request, CorrectionTable, corrections.order_by("-id"), name="Corrections", prefix="c", exclude=["hour"]
        ),
        "listing": listing(
            request,
            table,
            rows[::-1] if is_running else rows,
            name="Minute prices",
            form=form,
            per_page=MINUTES,
            exclude=[] if any(row.first_price is not None for row in rows) else ["first_price"],
            empty="This hour has no prices by the minute",
        ),
    }
    return render(request, "dispatch/minutes.html", shown)


@staff
def minute(request: Request) -> HttpResponse:
    """Show the block that set a minute's price, and why those below it were not enough."""
    form = MinuteForm(_or_now(request.GET, request.now), actor=request.actor)
    if not form.is_valid():
        raise Refusal(" ".join(str(each) for errors in form.errors.values() for each in errors), code="bad_minute")
    hour, at = form.cleaned_data["hour"], form.cleaned_data["minute"]
    reason, is_all = reason_for(request.actor, request.now, hour, at), request.GET.get("view") == "all"
    telling = [*reason.setters, *(each for each in reversed(reason.below) if each.why)]
    shown = {
        "reason": reason,
        "hour": hour,
        "hour_url": hour_url(hour),
        "is_all": is_all,
        "here": hour_url(hour, "dispatch:minute", minute=at),
        "tone": METHOD_TONES.get(reason.minute.method or "", ""),
        "causes": listing(request, CauseTable, reason.causes, name="Causes", prefix="causes", export=False),
        "blocks": listing(request, BlockTable, reason.blocks if is_all else telling, name="Blocks", search=["asset"]),
    }
    return render(request, "dispatch/minute.html", shown)
