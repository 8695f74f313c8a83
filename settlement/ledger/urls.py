from django.urls import path

from settlement.ledger import views

app_name = "ledger"
urlpatterns = [
    path("", views.accounts, name="accounts"),
    path("accounts/<slug:reference>/", views.account, name="account"),
    path("unmatched/", views.unmatched, name="unmatched"),
    path("unmatched/<int:pk>/", views.match_form, name="match"),
    path("receipts/new/", views.receipt_form, name="receipt"),
    path("receipts/<int:pk>/reverse/", views.reversal_form, name="reverse"),
    path("payment-list/", views.payment_list, name="payment_list"),
    path("payment-list/pay/", views.pay, name="pay"),
    path("payment-list/<int:pk>/", views.withholding_form, name="withhold"),
    path("trial-balance/", views.trial_balance, name="trial_balance"),
    path("journal/", views.journal, name="journal"),
]
