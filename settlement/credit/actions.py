from dataclasses import replace
from functools import partial
from typing import Any

from django.urls import reverse

from iso_core.accounts.models import Organisation
from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.actions.subjects import Row
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow
from settlement.credit import forms, queries
from settlement.credit.models import CreditFile
from settlement.credit.operations import demands, deposits, limits, monitoring, remedies, reviews, securities
from settlement.credit.workflows import ADVERSE, CREDIT_STAFF, DEMAND, INFORMATION, LIMIT, SECURITY, SETTLEMENT_USERS

settlers, analysts = allow(*SETTLEMENT_USERS), allow(*CREDIT_STAFF)
_CHECK_IT = "Check its form and substance against 103.3(6) first."
ACCESS_INTRO = "The customer, the controller and settlement staff are told. Its charges go on."
ORGANISATION = Row(lambda actor: Organisation.objects.all(), queries.ORGANISATIONS, "organisation", "reference")


def _position_page(organisation: Organisation) -> str:
    return reverse("credit:position", args=[organisation.reference])


def _with_warning(page: Page) -> Page:
    """Return a move's page with a warning, for when the ledger does not hold the cash that is being accepted."""

    def context(attempt: Attempt) -> dict[str, object]:
        return {**page.context(attempt), "warning": deposits.warning_for(attempt.row, attempt.row.new_amount)}

    return replace(page, template="credit/accept.html", context=context)


def _file_as_it_stands(attempt: Attempt) -> dict[str, Any]:
    file = CreditFile.objects.filter(organisation=attempt.row).first() or CreditFile()
    return {"initial": {name: getattr(file, name) for name in forms.FileForm.base_fields}}


RECORD_RATING = declare(
    "credit",
    Action(
        "rating",
        "Record a rating",
        analysts,
        monitoring.set_rating,
        forms.RatingForm,
        on=ORGANISATION,
        is_repeatable=True,
        done="Recorded, and every position is recalculated.",
        page=Page(heading="Record a rating of {row}", submit="Save", back=lambda attempt: _position_page(attempt.row)),
    ),
)
EDIT_FILE = declare(
    "credit",
    Action(
        "file",
        "Edit the credit file",
        analysts,
        monitoring.update_file,
        forms.FileForm,
        on=ORGANISATION,
        is_repeatable=True,
        form_options=_file_as_it_stands,
        done="Saved, and every position is recalculated.",
        page=Page(heading="Credit file of {row}", submit="Save", back=lambda attempt: _position_page(attempt.row)),
    ),
)
ADD_GUARANTOR = declare(
    "credit",
    Action(
        "guarantor",
        "Add a guarantor",
        analysts,
        monitoring.add_guarantor,
        forms.GuarantorForm,
        done="Now record its ratings.",
        page=Page(submit="Save", back="credit:overview", then=lambda attempt: _position_page(attempt.result)),
    ),
)

unsecured_credit = CaseActions(LIMIT, "unsecured-credit")
unsecured_credit.start(
    Action(
        "limit",
        "Ask for unsecured credit",
        settlers,
        limits.request_limit,
        forms.LimitRequestForm,
        "Up to what your rating, or a guarantor's, allows.",
    )
)
unsecured_credit.move("recommend", forms.RecommendationForm, limits.recommend)
unsecured_credit.move("grant", NoteForm, limits.grant)
unsecured_credit.move("refuse", ReasonForm)
unsecured_credit.move("reduce", forms.ReductionForm, limits.reduce)

security_cases = CaseActions(SECURITY, "securities")
security_cases.start(
    Action(
        "security",
        "Provide security",
        settlers,
        securities.submit_security,
        forms.SecurityForm,
        "A letter of credit, cash, a parent guarantee or another form. It counts once accepted.",
    )
)
security_cases.move(
    "accept",
    forms.RatedForm,
    securities.accept_security,
    _CHECK_IT,
    page=_with_warning(security_cases.moves["accept"].page),
)
security_cases.move("reject", ReasonForm, partial(securities.turn_down, move="reject"))
security_cases.move("withdraw", NoteForm, partial(securities.turn_down, move="withdraw"))
security_cases.move("amend", forms.AmendmentForm, securities.amend)
security_cases.move(
    "allow",
    NoteForm,
    securities.allow_change,
    page=_with_warning(security_cases.moves["allow"].page),
    may_be_proposed=True,
)
security_cases.move("disallow", ReasonForm, securities.disallow_change)
security_cases.move(
    "release",
    NoteForm,
    securities.release,
    "Cash that the ledger holds for it is paid back in a payment run.",
    may_be_proposed=True,
)

security_demands = CaseActions(DEMAND, "security-demands")
security_demands.start(
    Action(
        "demand",
        "Demand security",
        analysts,
        demands.demand,
        forms.DemandForm,
        "It is due by close of the second business day.",
        page=Page(submit="Send the demand"),
    )
)
security_demands.move("send", forms.SendingForm, demands.send, kept_in_bulk=("amount",))
security_demands.move("drop", ReasonForm)
security_demands.move("extend", forms.ExtensionForm, demands.extend)
security_demands.move(
    "meet",
    ReasonForm,
    partial(demands.end_demand, move="meet"),
    "Enough security, or a prepayment in the ledger, meets a demand by itself.",
)
security_demands.move("withdraw", ReasonForm, partial(demands.end_demand, move="withdraw"))
security_demands.move(
    "suspend",
    forms.SuspendingForm,
    remedies.suspend,
    "The suspension is lifted when the demand is met, withdrawn or closed.",
)
security_demands.move("reinstate", ReasonForm, remedies.reinstate)
security_demands.move("suspend_access", forms.AccessForm, remedies.suspend_access, ACCESS_INTRO)
security_demands.move(
    "terminate", ReasonForm, remedies.terminate, "This cannot be undone: it would have to apply again."
)
security_demands.move(
    "close",
    ReasonForm,
    partial(demands.end_demand, move="close"),
    "The ISO stops asking for this security, and lifts the suspensions that it imposed for want of it.",
)

information_requests = CaseActions(INFORMATION, "information-requests")
information_requests.start(
    Action(
        "information",
        "Ask for financial information",
        analysts,
        reviews.request_information,
        forms.InformationForm,
        "From a participant, or its guarantor.",
    )
)
information_requests.move("provide", MessageForm)

adverse_changes = CaseActions(ADVERSE, "adverse-changes")
adverse_changes.start(
    Action(
        "adverse-change",
        "Report a material adverse change",
        settlers,
        reviews.report_change,
        forms.ChangeForm,
        "Yours or your guarantor's, within two business days.",
    )
)
adverse_changes.start(
    Action(
        "learned-change",
        "Record a material adverse change",
        analysts,
        reviews.report_change,
        forms.LearnedChangeForm,
        "One that the ISO has learned of itself.",
    )
)
adverse_changes.move("demand", forms.RemedyForm, reviews.demand_remedy)
adverse_changes.move("close", ReasonForm, reviews.close_change)
adverse_changes.move("suspend_access", forms.AccessForm, remedies.suspend_access, ACCESS_INTRO)
adverse_changes.move("suspend", ReasonForm, partial(reviews.change_standing, move="suspend"))
adverse_changes.move("reinstate", ReasonForm, partial(reviews.change_standing, move="reinstate"))
adverse_changes.move("terminate", ReasonForm, partial(reviews.change_standing, move="terminate"))
