from iso_core.desks.sections import Section
from markets.outages import views

Section("outages").page("Outages", "list", "outages/", views.outages)
