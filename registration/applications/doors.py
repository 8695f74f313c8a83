from functools import partial

from iso_core.cases.doors import Doors, Opening, Step
from iso_core.cases.forms import CaseForm, MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow, signed_in
from registration.applications import forms
from registration.applications.operations import agents, applying, leaving, records, updating
from registration.applications.operations.updating import Change
from registration.applications.workflows import AGENT, APPLICATION, ISO, OWN, RECORDS, REVIEW, TERMINATION, UPDATE
from registration.participants.queries import is_registered

own = allow(*OWN)
_QUESTIONS = {"ask": Step(MessageForm), "answer": Step(MessageForm), "reject": Step(ReasonForm)}

Doors(
    APPLICATION,
    "applications",
    (
        Opening(
            "application",
            "Apply to be a pool participant",
            "Only the legal name is needed to save a draft. The ISO sees nothing until you submit.",
            signed_in,
            forms.ApplicationForm,
            applying.start_application,
            submit="Save the draft",
            is_offered=lambda actor: not actor.is_staff,
            is_hidden=is_registered,
        ),
    ),
    {
        **_QUESTIONS,
        "edit": Step(forms.ApplicationForm, applying.edit),
        "add_asset": Step(forms.IntendedAssetForm, applying.add_asset),
        "remove_asset": Step(forms.RemoveAssetForm, applying.remove_asset),
        "submit": Step(
            forms.SubmitForm, applying.submit, "The ISO acknowledges in 5 business days, and decides in 20."
        ),
        "acknowledge": Step(intro="This confirms that the ISO has the application, its documents and its fee."),
        "ask": Step(MessageForm, intro="The 20-day clock stops until the applicant answers."),
        "approve": Step(forms.ApprovalForm, applying.approve),
    },
)


def _update(name: str, title: str, intro: str, form: type[CaseForm], change: Change) -> Opening:
    return Opening(
        name, title, intro, own, form, partial(updating.request_update, change=change), is_offered=is_registered
    )


Doors(
    UPDATE,
    "registration-updates",
    (
        _update(
            "details",
            "Change our details",
            "Your name, address, contact or GST status.",
            forms.DetailsForm,
            Change.DETAILS,
        ),
        _update(
            "new-asset",
            "Add an asset",
            "Takes up to 20 business days, or 10 if it is unmetered.",
            forms.NewAssetForm,
            Change.ADD,
        ),
        _update("retirement", "Retire an asset", "Its instructions end with it.", forms.RetirementForm, Change.RETIRE),
        _update(
            "transfer",
            "Transfer an asset",
            "The other participant agrees, and then the ISO.",
            forms.TransferForm,
            Change.TRANSFER,
        ),
    ),
    {
        **_QUESTIONS,
        "approve": Step(forms.UpdateApprovalForm, updating.approve_update),
        "classify": Step(forms.TechnicalForm),
    },
)
Doors(
    REVIEW,
    "standing-reviews",
    (
        Opening(
            "review",
            "Review a participant's standing",
            "Give written notice, and a chance to explain, before any suspension or termination.",
            allow(*ISO),
            forms.NoticeForm,
            leaving.give_notice,
            submit="Give notice",
        ),
    ),
    {
        "explain": Step(MessageForm),
        **{
            move: Step(ReasonForm, partial(leaving.decide_standing, move=move))
            for move in ("suspend", "reinstate", "terminate")
        },
    },
)
Doors(
    TERMINATION,
    "terminations",
    (
        Opening(
            "termination",
            "Leave the pool",
            "You stay liable for what you owe, and need a new application to return.",
            own,
            forms.TerminationForm,
            leaving.request_termination,
            submit="Give notice",
            is_offered=is_registered,
        ),
    ),
    {"accept": Step(NoteForm, leaving.accept_termination), "complete": Step(NoteForm, leaving.complete_termination)},
)
Doors(
    AGENT,
    "agents",
    (
        Opening(
            "agent",
            "Appoint an agent",
            "Its users can then act for you, within the scope that you give.",
            own,
            forms.AgentForm,
            agents.request_agent,
            is_offered=is_registered,
        ),
    ),
    {
        "approve": Step(forms.AgentApprovalForm, agents.approve_agent),
        "reject": Step(ReasonForm),
        "end": Step(NoteForm, agents.end_agent),
    },
)
Doors(
    RECORDS,
    "records-requests",
    (
        Opening(
            "records",
            "Ask for our records",
            "The work is charged by the hour, on your statement.",
            allow(*RECORDS.members),
            forms.RecordsForm,
            records.request_records,
            is_offered=is_registered,
        ),
    ),
    {"provide": Step(forms.ProvisionForm, records.provide_records), "decline": Step(ReasonForm)},
)
