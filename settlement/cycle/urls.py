from django.urls import path

from settlement.cycle import views

app_name = "cycle"
urlpatterns = [
    path("", views.periods, name="periods"),
    path("<period:period>/", views.approval, name="approval"),
    path("<period:period>/prepare/", views.prepare, name="prepare"),
    path("<period:period>/approve/", views.approve, name="approve"),
    path("trading-charge/", views.trading_charge, name="trading_charge"),
    path("load-settlement/", views.load_settlement, name="load_settlement"),
    path("metering-fault/", views.metering_fault, name="metering_fault"),
]
