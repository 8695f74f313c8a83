from iso_core.accounts.actors import Actor
from iso_core.cases.doors import Doors, Opening, Step
from iso_core.cases.forms import MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow
from settlement.tariff import forms, workflows
from settlement.tariff.operations import contributions, requests, services
from settlement.tariff.queries import services as own_services

_STEPS = {"deny": Step(ReasonForm), "ask": Step(MessageForm), "answer": Step(MessageForm)}


def _has_service(actor: Actor) -> bool:
    return own_services(actor).exists()


def _opening(name: str, title: str, intro: str, *how: object) -> tuple[Opening]:
    access = allow(*workflows.OWN)
    return (Opening(name, title, intro, access, *how, is_offered=_has_service),)  # type: ignore[arg-type, misc]


Doors(
    workflows.DEMAND_WAIVER,
    "demand-waivers",
    _opening(
        "demand-waiver",
        "Ask to waive a peak demand",
        "Within 7 business days of the month's end. Waived hours do not count toward billing capacity.",
        forms.DemandWaiverForm,
        requests.request_waiver,
    ),
    _STEPS,
)
Doors(
    workflows.QUALIFICATION,
    "dos-qualifications",
    _opening(
        "dos-qualification",
        "Pre-qualify for Rate DOS",
        "It lasts a year. The fee goes on your next statement of account, whatever is decided.",
        forms.QualificationForm,
        requests.apply_for_dos,
    ),
    {
        **_STEPS,
        "approve": Step(forms.QualifyForm, requests.qualify),
        "disqualify": Step(forms.DisqualifyForm, requests.disqualify),
    },
)
Doors(
    workflows.TRANSACTION,
    "dos-transactions",
    _opening(
        "dos-transaction",
        "Request a Rate DOS transaction",
        "Once approved, it cannot be changed or cancelled.",
        forms.TransactionForm,
        requests.request_transaction,
    ),
    {"approve": Step(NoteForm, requests.approve_transaction), "deny": Step(ReasonForm)},
)
Doors(
    workflows.CAPACITY_CHANGE,
    "capacity-changes",
    _opening(
        "capacity-change",
        "Change a contract capacity",
        "This request is your notice.",
        forms.ChangeForm,
        services.request_change,
    ),
    {**_STEPS, "approve": Step(forms.ChangeApprovalForm, services.approve_change)},
)
Doors(
    workflows.CONTRIBUTION,
    "contributions",
    (
        Opening(
            "contribution",
            "Invoice an owner's contribution",
            "It is refunded over the nine years after the initial contract capacity date.",
            allow(*workflows.ISO),
            forms.ContributionForm,
            contributions.invoice_contribution,
        ),
    ),
    {"assess": Step(forms.YearForm, contributions.assess_year), "refund": Step(NoteForm, contributions.refund)},
)
