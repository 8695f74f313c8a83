from django.urls import path

from iso_core.actions.views import page
from settlement.cycle import actions, views

app_name = "cycle"
urlpatterns = [
    path("", views.periods, name="periods"),
    path("<period:period>/", views.approval, name="approval"),
    path("<period:period>/prepare/", page(actions.PREPARE), name="prepare"),
    path("<period:period>/approve/", page(actions.APPROVE), name="approve"),
    path("<period:period>/accept-imbalance/", page(actions.ACCEPT_IMBALANCE), name="accept_imbalance"),
    path("<period:period>/withdraw-imbalance/", page(actions.WITHDRAW_IMBALANCE), name="withdraw_imbalance"),
    path("<period:period>/withdraw-gaps/", page(actions.WITHDRAW_GAPS), name="withdraw_gaps"),
    path("trading-charge/", page(actions.SET_TRADING_CHARGE), name="trading_charge"),
    path("load-settlement/", page(actions.INVOICE_LOAD_SETTLEMENT), name="load_settlement"),
    path("metering-fault/", page(actions.RECORD_METERING_FAULT), name="metering_fault"),
]
