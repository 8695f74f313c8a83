from django.views.decorators.debug import sensitive_post_parameters

from iso_core.actions.views import page
from iso_core.desks.sections import Section
from settlement.payouts import actions, views

section = Section("payouts")
_secret = sensitive_post_parameters("account")  # which keeps it out of error reports

section.page("Payment runs", "runs", "payment-runs/", views.run_list)
section.page("", "prepare", "payment-runs/prepare/", page(actions.PREPARE))
section.page("", "run", "payment-runs/<slug:number>/", views.run_detail)
for action in (
    actions.PREPARE_AGAIN,
    actions.SUBMIT,
    actions.APPROVE,
    actions.REJECT,
    actions.CANCEL,
    actions.VOID,
    actions.DOWNLOAD,
):
    section.page("", action.name, f"payment-runs/<slug:number>/{action.name.replace('_', '-')}/", page(action))
for action in (actions.LEAVE_OUT, actions.WITHHOLD, actions.PUT_BACK):
    section.page("", action.name, f"payment-run-items/<int:pk>/{action.name.replace('_', '-')}/", page(action))

section.page("Remittance advices", "remittances", "remittances/", views.remittance_list)
section.page("", "remittance", "remittances/<slug:reference>/", views.remittance_detail)
section.page("", "remittance_pdf", "remittances/<slug:reference>/pdf/", views.remittance_pdf)

section.page("Bank details", "bank_details", "bank-details/", views.details_list)
section.page("", "give", "bank-details/give/", _secret(page(actions.GIVE)))
section.page("", "enter", "bank-details/enter/", _secret(page(actions.ENTER)))
section.page("", "details", "bank-details/<slug:number>/", views.details_detail)
for action in (
    actions.REVEAL,
    actions.APPROVE_DETAILS,
    actions.REJECT_DETAILS,
    actions.WITHDRAW_DETAILS,
    actions.STOP_DETAILS,
):
    section.page("", action.name, f"bank-details/<slug:number>/{action.name.removesuffix('_details')}/", page(action))
