from django.urls import path

from iso_core.business_days import views

app_name = "calendar"
urlpatterns = [
    path("public/calendar/", views.calendar, name="year"),
    path("public/calendar/settlement.ics", views.feed, name="feed"),
    path("calendar/change/", views.change_day, name="change"),
]
