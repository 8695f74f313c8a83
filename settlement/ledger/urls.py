from django.urls import path

from iso_core.actions.views import page
from settlement.ledger import actions, views

app_name = "ledger"
urlpatterns = [
    path("", views.accounts, name="accounts"),
    path("accounts/<slug:reference>/", views.account, name="account"),
    path("unmatched/", views.unmatched, name="unmatched"),
    path("unmatched/<int:pk>/", page(actions.MATCH), name="match"),
    path("receipts/", views.payments, name="payments"),
    path("receipts/new/", page(actions.RECEIVE), name="receipt"),
    path("receipts/<int:pk>/", views.payment, name="payment"),
    path("receipts/<int:pk>/move/", page(actions.MOVE), name="move"),
    path("receipts/<int:pk>/split/", page(actions.SPLIT), name="split"),
    path("receipts/<int:pk>/void/", page(actions.VOID), name="void"),
    path("receipts/<int:pk>/return/", page(actions.RETURN), name="return"),
    path("receipts/<int:pk>/refund/", page(actions.REFUND), name="refund"),
    path("receipts/<int:pk>/reverse/", page(actions.REVERSE), name="reverse"),
    path("payment-list/", views.payment_list, name="payment_list"),
    path("payment-list/pay/", views.pay, name="pay"),
    path("refunds/<int:pk>/cancel/", page(actions.CANCEL_REFUND), name="cancel_refund"),
    path("payment-list/<int:pk>/", page(actions.WITHHOLD), name="withhold"),
    path("trial-balance/", views.trial_balance, name="trial_balance"),
    path("journal/", views.journal, name="journal"),
]
