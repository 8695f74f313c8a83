"""The forms that workflows extend. One serves both a page and the API, and its fields are its operation's keywords."""

from typing import Any

from django import forms

from iso_core.accounts.models import Organisation, User
from iso_core.actions.forms import ActionForm
from iso_core.cases.attachments import LIMITS


class LongText(forms.CharField):
    def __init__(self, label: str, *, rows: int = 4, **options: Any) -> None:
        super().__init__(
            label=label, max_length=options.pop("max_length", 10_000), widget=forms.Textarea({"rows": rows}), **options
        )


class Ticks(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class DocumentsField(forms.FileField):
    widget = _ManyFiles

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"required": False, "help_text": f"{LIMITS}.", **options})

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file) for file in data] if data else clean_one(None) or []


class OrganisationField(forms.CharField):
    """Another organisation, by the reference that it gives to those who deal with it. Nobody can browse them."""

    def __init__(self, label: str, **options: Any) -> None:
        help_text = "The organisation's reference, which its users find on their Users page."
        super().__init__(label=label, max_length=20, help_text=help_text, **options)

    def clean(self, value: Any) -> Organisation | None:
        if not (reference := super().clean(value)):
            return None
        if found := Organisation.objects.filter(reference=reference.upper()).first():
            return found
        raise forms.ValidationError("No organisation has that reference.")


class CaseForm(ActionForm):
    """The form of an action on a case, which it has as `self.case`. On a form that starts one, that is None."""


class NoteForm(CaseForm):
    note = LongText("Note", required=False)
    documents = DocumentsField()


class ReasonForm(NoteForm):
    note = LongText("Reasons")


class MessageForm(NoteForm):
    note = LongText("Message")


class PostForm(NoteForm):
    note = LongText("Message", rows=3, required=False)
    internal = forms.BooleanField(label="Internal note, which only ISO staff see", required=False)

    def prepare(self) -> None:
        # A member who does send `internal` must be refused, and not have their note sent as a message.
        if not self.actor.is_staff and not self.data.get("internal"):
            del self.fields["internal"]


class AssignForm(forms.Form):
    assignee = forms.ModelChoiceField(User.objects.none(), label="Assigned to", required=False, empty_label="Nobody")

    def __init__(self, *args: Any, case: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["assignee"] = case.assignee_id
        workers = User.objects.filter(is_active=True, roles__overlap=list(case.workflow.staff_workers))
        self.fields["assignee"].queryset = workers.order_by("name")  # type: ignore[attr-defined]


# Released names
from iso_core.actions.forms import Pick as Pick
