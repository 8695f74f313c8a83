from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.actions.declaring import Action, Page, declare, only_if
from iso_core.actions.subjects import Value
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import MessageForm, NoteForm, ReasonForm
from iso_core.intervals import Period
from iso_core.web.access import allow
from settlement.statements.forms import SeenFiguresForm
from settlement.tariff import forms, statements, workflows
from settlement.tariff.operations import contributions, requests, services, suspensions
from settlement.tariff.queries import services as own_services

estimators = allow(*MEMBERS, *STAFF)  # an estimate uses only the published rates, and figures that its reader gives
readers = estimators.within(Role.SETTLEMENT)
_customers = allow(*workflows.CUSTOMER_SETTLERS)


def _is_customer(actor: Actor) -> bool:
    return own_services(actor).exists()


_has_service = only_if(
    lambda attempt: attempt.ask(_is_customer), "This is for customers who have a system access service.", code="invalid"
)


demand_waivers = CaseActions(workflows.DEMAND_WAIVER, "demand-waivers")
demand_waivers.start(
    Action(
        "demand-waiver",
        "Ask to waive a peak demand",
        _customers,
        requests.request_waiver,
        forms.DemandWaiverForm,
        "Within 7 business days of the month's end. Waived hours do not count toward billing capacity.",
        when=_has_service,
    )
)
demand_waivers.move("deny", ReasonForm)
demand_waivers.move("ask", MessageForm)
demand_waivers.move("answer", MessageForm)

dos_qualifications = CaseActions(workflows.QUALIFICATION, "dos-qualifications")
dos_qualifications.start(
    Action(
        "dos-qualification",
        "Pre-qualify for Rate DOS",
        _customers,
        requests.apply_for_dos,
        forms.QualificationForm,
        "It lasts a year. The fee goes on your next statement of account, whatever is decided.",
        when=_has_service,
    )
)
dos_qualifications.move("deny", ReasonForm)
dos_qualifications.move("ask", MessageForm)
dos_qualifications.move("answer", MessageForm)
dos_qualifications.move("approve", forms.QualifyForm, requests.qualify)
dos_qualifications.move("disqualify", forms.DisqualifyForm, requests.disqualify)

dos_transactions = CaseActions(workflows.TRANSACTION, "dos-transactions")
dos_transactions.start(
    Action(
        "dos-transaction",
        "Request a Rate DOS transaction",
        _customers,
        requests.request_transaction,
        forms.TransactionForm,
        "Once approved, it cannot be changed or cancelled.",
        when=_has_service,
    )
)
dos_transactions.move("approve", NoteForm, requests.approve_transaction)
dos_transactions.move("deny", ReasonForm)

capacity_changes = CaseActions(workflows.CAPACITY_CHANGE, "capacity-changes")
capacity_changes.start(
    Action(
        "capacity-change",
        "Change a contract capacity",
        _customers,
        services.request_change,
        forms.ChangeForm,
        "This request is your notice.",
        when=_has_service,
    )
)
capacity_changes.move("deny", ReasonForm)
capacity_changes.move("ask", MessageForm)
capacity_changes.move("answer", MessageForm)
capacity_changes.move("approve", forms.ChangeApprovalForm, services.approve_change)

contribution_cases = CaseActions(workflows.CONTRIBUTION, "contributions")
contribution_cases.start(
    Action(
        "contribution",
        "Invoice an owner's contribution",
        allow(*workflows.TARIFF_STAFF),
        contributions.invoice_contribution,
        forms.ContributionForm,
        "It is refunded over the nine years after the initial contract capacity date.",
    )
)
contribution_cases.move("assess", forms.YearForm, contributions.assess_year)
contribution_cases.move("refund", NoteForm, contributions.refund)

service_suspensions = CaseActions(workflows.SUSPENSION, "service-suspensions")
service_suspensions.move("restore", ReasonForm, suspensions.restore)

APPROVE_BILLING = declare(
    "tariff",
    Action(
        "approve",
        "Approve",
        allow(*statements.APPROVERS),
        statements.approve_tariff,
        SeenFiguresForm,
        on=Value("period", Period.parse),
        when=lambda attempt: statements.check_approval(attempt.actor, attempt.now, attempt.row),
        is_repeatable=True,  # a month has one approval, and is issued once
        done="Approved.",
        page=Page(back=lambda attempt: reverse("tariff:billing", query={"period": str(attempt.row)}), is_button=True),
    ),
)
