from django.urls import path

from iso_core.actions.views import page
from iso_core.business_days import actions, views

app_name = "calendar"
urlpatterns = [
    path("public/calendar/", views.calendar, name="year"),
    path("public/calendar/settlement.ics", views.feed, name="feed"),
    path("calendar/change/", page(actions.CHANGE_DAY), name="change"),
]
