from django.views.decorators.debug import sensitive_post_parameters

from iso_core.actions.views import page
from iso_core.desks.sections import Section
from settlement.payouts import views
from settlement.payouts.actions import details_actions, run_actions

section = Section("payouts")
_secret = sensitive_post_parameters("account")  # which keeps it out of error reports

section.page("Payment runs", "runs", "payment-runs/", views.run_list)
section.page("", "prepare", "payment-runs/prepare/", page(run_actions.PREPARE))
section.page("", "run", "payment-runs/<slug:number>/", views.run_detail)
for action in (
    run_actions.PREPARE_AGAIN,
    run_actions.SUBMIT,
    run_actions.APPROVE,
    run_actions.REJECT,
    run_actions.CANCEL,
    run_actions.VOID,
    run_actions.DOWNLOAD,
):
    section.page("", action.name, f"payment-runs/<slug:number>/{action.name.replace('_', '-')}/", page(action))
for action in (run_actions.LEAVE_OUT, run_actions.WITHHOLD, run_actions.PUT_BACK):
    section.page("", action.name, f"payment-run-items/<int:pk>/{action.name.replace('_', '-')}/", page(action))

section.page("Remittance advices", "remittances", "remittances/", views.remittance_list)
section.page("", "remittance", "remittances/<slug:reference>/", views.remittance_detail)
section.page("", "remittance_pdf", "remittances/<slug:reference>/pdf/", views.remittance_pdf)
section.page("", "cancel_payment", "remittances/<slug:reference>/cancel/", page(run_actions.CANCEL_PAYMENT))

section.page("Bank details", "bank_details", "bank-details/", views.details_list)
section.page("", "give", "bank-details/give/", _secret(page(details_actions.GIVE)))
section.page("", "enter", "bank-details/enter/", _secret(page(details_actions.ENTER)))
section.page("", "details", "bank-details/<slug:number>/", views.details_detail)
for action in (
    details_actions.REVEAL,
    details_actions.APPROVE_DETAILS,
    details_actions.REJECT_DETAILS,
    details_actions.WITHDRAW_DETAILS,
    details_actions.STOP_DETAILS,
):
    section.page("", action.name, f"bank-details/<slug:number>/{action.name.removesuffix('_details')}/", page(action))
