"""The forms that workflows extend. One serves both a page and the API, and its fields are its operation's keywords."""

from collections.abc import Iterable
from typing import Any

from django import forms

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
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


class CaseForm(forms.Form):
    """`case` is None on a form that opens one. `note` and `documents` come last unless `field_order` places them."""

    def __init__(self, *args: Any, actor: Actor, case: Any = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.actor, self.case = actor, case
        for name in ("note", "documents"):
            if name in self.fields and name not in (self.field_order or ()):
                self.fields[name] = self.fields.pop(name)
        self.prepare()

    def prepare(self) -> None:
        """Set the choices and initial values that depend on `self.actor` and `self.case`."""

    def offer(self, name: str, rows: Iterable[tuple[object, str, object]]) -> None:
        """Fill a `Pick` with (key, label, what the operation is given)."""
        field = self.fields[name]
        assert isinstance(field, Pick)
        rows = list(rows)
        field.choices = [
            *([] if len(rows) == 1 and field.required else [("", "")]),
            *((str(key), label) for key, label, _ in rows),
        ]
        field.values = {str(key): value for key, _, value in rows}

    def start_from(self, row: object, *names: str) -> None:
        self.initial.update({name: getattr(row, name) for name in names or self.fields if hasattr(row, name)})


class Pick(forms.ChoiceField):
    """One of some stored things, which `CaseForm.offer` lists."""

    values: dict[str, object]

    def clean(self, value: Any) -> object:
        return self.values.get(super().clean(value))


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
