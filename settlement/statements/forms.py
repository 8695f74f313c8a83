from typing import Any

from django import forms

from iso_core.accounts.actors import Actor
from iso_core.actions.forms import ActionForm
from iso_core.cases.forms import NoteForm
from iso_core.web.fields import MoneyField
from registration.participants.forms import ParticipantField
from settlement.runs.rules.codes import CODES
from settlement.statements.models import Kind, StatementLine
from settlement.statements.queries import statement_lines
from settlement.statements.rules import GST_CODES


def take_line(actor: Actor, given: dict[str, Any]) -> StatementLine | None:
    """Take `statement` and `position` out of a form's data, and return that line if the actor may read it."""
    number, position = given.pop("statement"), given.pop("position")
    return statement_lines(actor).filter(statement__number=number.upper(), position=position).first()


class AdjustmentForm(NoteForm):
    participant = ParticipantField("Participant", or_former=True)
    amount = MoneyField(help_text="Before GST. Positive is owed to the ISO, and negative to the participant.")
    description = forms.CharField(max_length=250, help_text="As it will read on the statement.")
    statement = forms.CharField(
        label="Statement that it corrects",
        max_length=20,
        required=False,
        help_text="With a statement and line, it bears GST as that line did. Without, it is taxed as a new charge.",
    )
    position = forms.IntegerField(label="Line that it corrects", min_value=1, max_value=10**6, required=False)
    combines = {"line": ("statement", "position")}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors:
            is_named = given["statement"] or given["position"]
            given["line"] = take_line(self.actor, given)
            if is_named and given["line"] is None:
                raise forms.ValidationError("There is no such statement and line. Give both, or neither.")
        return given


class IssueForm(forms.Form):
    kind = forms.TypedChoiceField(coerce=Kind, label="Statements to issue", widget=forms.RadioSelect)

    def __init__(self, *args: Any, kinds: list[Kind], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["kind"].choices = [(kind.value, kind.label) for kind in kinds]  # type: ignore[attr-defined]


class SeenFiguresForm(ActionForm):
    """The hash of the figures that an approver was shown, which their button sends back."""

    digest = forms.CharField(required=False, widget=forms.HiddenInput)
    combines = {"seen_digest": ("digest",)}

    def clean(self) -> dict[str, Any]:
        return {"seen_digest": self.cleaned_data.get("digest", "")}


def _billable_codes() -> list[tuple[str, str]]:
    codes = sorted((code for code in CODES.values() if code.name not in GST_CODES), key=lambda code: code.title)
    return [("", ""), *((code.name, f"{code.title} ({code.name})") for code in codes)]


class RecodingForm(ActionForm):
    code = forms.ChoiceField(label="Line code", choices=_billable_codes, help_text="It decides the title and the GST.")


class CancellationForm(ActionForm):
    reason = forms.CharField(max_length=300)
