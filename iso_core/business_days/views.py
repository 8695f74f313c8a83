from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from iso_core.business_days.forms import BusinessDayForm
from iso_core.business_days.operations import CALENDAR_KEEPERS, set_business_day
from iso_core.business_days.published import as_icalendar, events_of, next_of_each_kind, published_years
from iso_core.intervals import local_date
from iso_core.web.access import Request, allow, public
from iso_core.web.downloads import file_response
from iso_core.web.formats import weekday
from iso_core.web.forms import done, form_page


@public
def calendar(request: Request) -> HttpResponse:
    today = local_date(request.now)
    years = published_years(today)
    shown = {
        "today": today,
        "years": years,
        "upcoming": next_of_each_kind(events_of(years), today),
        "feed_url": settings.SITE_URL + reverse("calendar:feed"),
    }
    return render(request, "business_days/calendar.html", shown)


@public
def feed(request: Request) -> HttpResponse:
    events = events_of(published_years(local_date(request.now)))
    return file_response(as_icalendar(events, request.now), "settlement.ics", "text/calendar; charset=utf-8")


@allow(*CALENDAR_KEEPERS)
def change_day(request: Request) -> HttpResponse:
    def change(data: dict[str, Any]) -> HttpResponse:
        set_business_day(actor=request.actor, now=request.now, **data)
        state = "now" if data["is_business_day"] else "no longer"
        return done(request, "calendar:year", f"{weekday(data['day'])} is {state} a business day.")

    return form_page(
        request,
        BusinessDayForm,
        change,
        title="Change a business day",
        intro="The settlement calendar follows at once. Dates on statements already issued stay as they are.",
        submit="Change the calendar",
        cancel="calendar:year",
    )
