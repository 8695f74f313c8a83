from dataclasses import replace
from functools import partial

from iso_core.actions.declaring import Action, Attempt, Page, only_if
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import MessageForm, NoteForm, ReasonForm
from iso_core.errors import Conflict
from iso_core.intervals import local_date
from iso_core.web.access import allow, signed_in
from registration.applications import forms
from registration.applications.operations import agents, applying, leaving, records, updating, winding_up
from registration.applications.operations.updating import Change
from registration.applications.workflows import (
    ADMINISTRATORS,
    AGENT,
    APPLICATION,
    RECORDS,
    REGISTRARS,
    REVIEW,
    TERMINATION,
    UPDATE,
)
from registration.participants.queries import is_registered

_DRAFT = "Only the legal name is needed to save a draft. The ISO sees nothing until you submit."
own = allow(*ADMINISTRATORS)
_registered_only = only_if(
    lambda attempt: attempt.ask(is_registered),
    "This is for registered pool participants. Apply first.",
    code="not_a_participant",
    rule="201.1(2)",
)


def _not_yet_registered(attempt: Attempt) -> None:
    """Let a newcomer apply, or the administrator of an organisation that is not a pool participant."""
    if attempt.actor.roles:
        attempt.actor.require(*ADMINISTRATORS)
    if attempt.ask(is_registered):
        raise Conflict(f"{attempt.actor.organisation} is already a pool participant.")


def _application_heading(attempt: Attempt) -> str:
    applicant = attempt.actor.organisation
    return f"Apply for {applicant} to be a pool participant" if applicant else "Apply to be a pool participant"


def _application_intro(attempt: Attempt) -> str:
    elsewhere = "To apply for another company, choose Your organisations from the menu under your name."
    return f"{_DRAFT} {elsewhere}" if attempt.actor.organisation else _DRAFT


def _with_fee_warning(page: Page) -> Page:
    """Return a move's page with a warning, for when the ledger does not hold the fee."""

    def context(attempt: Attempt) -> dict[str, object]:
        return {**page.context(attempt), "warning": applying.fee_warning(attempt.row)}

    return replace(page, template="credit/accept.html", context=context)


applications = CaseActions(APPLICATION, "applications")
applications.start(
    Action(
        "application",
        "Apply to be a pool participant",
        signed_in,
        applying.start_application,
        forms.ApplicationForm,
        _DRAFT,
        when=_not_yet_registered,
        page=Page(heading=_application_heading, intro=_application_intro, submit="Save the draft"),
    )
)
applications.move("ask", MessageForm, intro="The 20-day clock stops until the applicant answers.")
applications.move("answer", MessageForm)
applications.move("reject", ReasonForm)
applications.move("edit", forms.ApplicationForm, applying.edit)
applications.move("add_asset", forms.IntendedAssetForm, applying.add_asset)
applications.move("remove_asset", forms.RemoveAssetForm, applying.remove_asset)
applications.move(
    "submit", forms.SubmitForm, applying.submit, "The ISO acknowledges in 5 business days, and decides in 20."
)
applications.move(
    "acknowledge",
    NoteForm,
    applying.acknowledge,
    "This confirms that the ISO has the application, its documents and its fee.",
    page=_with_fee_warning(applications.moves["acknowledge"].page),
)
applications.move(
    "approve", forms.ApprovalForm, applying.approve, page=_with_fee_warning(applications.moves["approve"].page)
)


registration_updates = CaseActions(UPDATE, "registration-updates")
registration_updates.start(
    Action(
        "details",
        "Change our details",
        own,
        partial(updating.request_update, change=Change.DETAILS),
        forms.DetailsForm,
        "Your name, address, contact, billing e-mail or GST status.",
        when=_registered_only,
    )
)
registration_updates.start(
    Action(
        "new-asset",
        "Add an asset",
        own,
        partial(updating.request_update, change=Change.ADD),
        forms.NewAssetForm,
        "Takes up to 20 business days, or 10 if it is unmetered.",
        when=_registered_only,
    )
)
registration_updates.start(
    Action(
        "retirement",
        "Retire an asset",
        own,
        partial(updating.request_update, change=Change.RETIRE),
        forms.RetirementForm,
        "Its instructions end with it.",
        when=_registered_only,
    )
)
registration_updates.start(
    Action(
        "transfer",
        "Transfer an asset",
        own,
        partial(updating.request_update, change=Change.TRANSFER),
        forms.TransferForm,
        "The other participant agrees, and then the ISO.",
        when=_registered_only,
    )
)
registration_updates.move("ask", MessageForm)
registration_updates.move("answer", MessageForm)
registration_updates.move("reject", ReasonForm)
registration_updates.move("approve", forms.UpdateApprovalForm, updating.approve_update)
registration_updates.move(
    "cancel",
    ReasonForm,
    updating.cancel_update,
    "The asset stays with its old holder, as if this had never been approved. Instructions that were de-registered "
    "stay so. Once the change has taken effect, an approver must agree.",
    may_be_proposed=True,
)
registration_updates.move("classify", forms.TechnicalForm)

standing_reviews = CaseActions(REVIEW, "standing-reviews")
standing_reviews.start(
    Action(
        "review",
        "Review a participant's standing",
        allow(*REGISTRARS),
        leaving.give_notice,
        forms.NoticeForm,
        "Give written notice, and a chance to explain, before any suspension or termination.",
        page=Page(submit="Give notice"),
    )
)
standing_reviews.move("explain", MessageForm)
standing_reviews.move("suspend", ReasonForm, partial(leaving.decide_standing, move="suspend"))
standing_reviews.move("reinstate", ReasonForm, partial(leaving.decide_standing, move="reinstate"))
standing_reviews.move("terminate", ReasonForm, partial(leaving.decide_standing, move="terminate"))

terminations = CaseActions(TERMINATION, "terminations")


def _with_what_is_left_out(move: str) -> Page:
    """Return a move's page with a warning of all that is on record for hours after the last day."""
    page = terminations.moves[move].page

    def context(attempt: Attempt) -> dict[str, object]:
        return {**page.context(attempt), "left_out": winding_up.left_out(attempt.now, attempt.row)}

    return replace(page, template="cases/leaving.html", context=context)


terminations.start(
    Action(
        "termination",
        "Leave the pool",
        own,
        leaving.request_termination,
        forms.TerminationForm,
        "You stay liable for what you owe, and need a new application to return.",
        when=_registered_only,
        page=Page(submit="Give notice"),
    )
)
terminations.move(
    "accept",
    forms.AcceptanceForm,
    leaving.accept_termination,
    "The assets are held until the end of the last day, and no later hour is settled.",
    form_options=lambda attempt: {"today": local_date(attempt.now)},
    page=_with_what_is_left_out("accept"),
)
terminations.move("complete", NoteForm, leaving.complete_termination, page=_with_what_is_left_out("complete"))
terminations.move("refuse", ReasonForm, intro="For a notice that is not the participant's own, or is not complete.")
terminations.move(
    "stay",
    NoteForm,
    leaving.stay,
    "The assets are held as before. Instructions that ended with them stay ended, and must be registered again.",
)
terminations.move(
    "move_last_day",
    forms.LastDayForm,
    leaving.move_last_day,
    "The assets are then settled up to that day. A day in a new year brings that year's fees.",
    page=_with_what_is_left_out("move_last_day"),
)

appointments = CaseActions(AGENT, "agents")
appointments.start(
    Action(
        "agent",
        "Appoint an agent",
        own,
        agents.request_agent,
        forms.AgentForm,
        "Its users can then act for you, within the scope that you give.",
        when=_registered_only,
    )
)
appointments.move("approve", forms.AgentApprovalForm, agents.approve_agent)
appointments.move("reject", ReasonForm)
appointments.move(
    "narrow",
    NoteForm,
    agents.narrow_reading,
    "The agent then reads only what its scope needs, and is told so. To widen it again takes a new appointment.",
)
appointments.move(
    "reduce_scope",
    forms.ScopeReductionForm,
    agents.reduce_scope,
    "From now on the agent does and reads only what the remaining scope allows, and is told so. "
    "To give a scope back takes a new appointment.",
)
appointments.move("end", NoteForm, agents.end_agent)

records_requests = CaseActions(RECORDS, "records-requests")
records_requests.start(
    Action(
        "records",
        "Ask for our records",
        allow(*RECORDS.members).within(*RECORDS.scopes),
        records.request_records,
        forms.RecordsForm,
        "The work is charged by the hour, on your statement.",
    )
)
records_requests.move("provide", forms.ProvisionForm, records.provide_records)
records_requests.move("decline", ReasonForm)
