from django import forms

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import NoteForm, ReasonForm
from iso_core.web.access import allow
from iso_core.web.fields import MoneyField
from registration.participants.forms import ParticipantField
from settlement.statements.adjustments import ADJUSTMENT, approve_adjustment, propose_adjustment


class AdjustmentForm(NoteForm):
    participant = ParticipantField("Participant")
    amount = MoneyField(help_text="Before GST. Positive is owed to the ISO, and negative to the participant.")
    description = forms.CharField(max_length=250, help_text="As it will read on the statement.")


adjustments = CaseActions(ADJUSTMENT, "adjustments")
adjustments.start(
    Action(
        "adjustment",
        "Propose a manual adjustment",
        allow(Role.ISO_SETTLEMENT),
        propose_adjustment,
        AdjustmentForm,
        "Once approved, it goes on the next final statement.",
    )
)
adjustments.move("approve", NoteForm, approve_adjustment)
adjustments.move("reject", ReasonForm)
