from django.urls import path

from iso_core.actions.views import page
from settlement.ledger import actions, views

app_name = "ledger"
urlpatterns = [
    path("", views.accounts, name="accounts"),
    path("accounts/<slug:reference>/", views.account, name="account"),
    path("unmatched/", views.unmatched, name="unmatched"),
    path("unmatched/<int:pk>/", page(actions.MATCH), name="match"),
    path("receipts/new/", page(actions.RECEIVE), name="receipt"),
    path("receipts/<int:pk>/reverse/", page(actions.REVERSE), name="reverse"),
    path("payment-list/", views.payment_list, name="payment_list"),
    path("payment-list/pay/", page(actions.PAY), name="pay"),
    path("payment-list/<int:pk>/", page(actions.WITHHOLD), name="withhold"),
    path("trial-balance/", views.trial_balance, name="trial_balance"),
    path("journal/", views.journal, name="journal"),
]
