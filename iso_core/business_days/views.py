from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from iso_core.business_days.published import as_icalendar, events_of, next_of_each_kind, published_years
from iso_core.intervals import local_date
from iso_core.web.access import Request, public
from iso_core.web.downloads import file_response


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


# Released names
from iso_core.business_days.released import change_day as change_day
