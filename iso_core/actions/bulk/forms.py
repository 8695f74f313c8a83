from copy import deepcopy
from datetime import datetime
from functools import cached_property
from typing import Any

from django import forms
from rest_framework import serializers

from iso_core.accounts.models import User
from iso_core.actions.bulk.offers import Offer, find_offer
from iso_core.actions.bulk.operations import Report, act_on_rows
from iso_core.actions.forms import ActionForm
from iso_core.errors import Refusal


class KeysField(forms.Field):
    """The keys of some rows. A page sends them in one value, with spaces between, as a request's fields are few."""

    widget = forms.HiddenInput
    default_error_messages = {"required": "No rows are selected."}

    def to_python(self, value: Any) -> list[str]:
        return value.split() if isinstance(value, str) else list(value or ())

    def api_field(self, **options: Any) -> serializers.Field:
        return serializers.ListField(child=serializers.CharField(max_length=40), **options)


class BulkForm(ActionForm):
    """An action, its rows, and what is entered once for all of them. It shows only the fields that the action has."""

    action = forms.CharField(
        max_length=100,
        widget=forms.HiddenInput,
        help_text="Such as `demand.send`, `cases.assign`, `proposals.approve` or `notices.read`.",
    )
    rows = KeysField(help_text="The numbers of cases or proposals, or the IDs of notices.")
    note = forms.CharField(required=False, max_length=10_000, widget=forms.HiddenInput)
    assignee = forms.ModelChoiceField(
        User.objects.none(),
        to_field_name="email",
        required=False,
        empty_label="Nobody",
        label="Assign to",
        widget=forms.HiddenInput,
        help_text="For `cases.assign`, the e-mail address of a member of staff. Without it, they go to nobody.",
    )
    preview = forms.BooleanField(
        required=False, widget=forms.HiddenInput, help_text="Only check each row, and change nothing."
    )
    seen = forms.CharField(
        required=False,
        widget=forms.HiddenInput,
        help_text="What a preview gave as `seen`. A row that has changed since then is refused.",
    )

    def __init__(self, *args: Any, now: datetime, **options: Any) -> None:
        self.now = now
        super().__init__(*args, **options)

    @cached_property
    def chosen(self) -> Offer | None:
        """The offer that `action` names, if the actor has a role for it."""
        offer = find_offer(self.actor, self._entered("action") or "")
        return offer if offer and offer.action.access.admits(self.actor) else None

    @cached_property
    def review(self) -> Report | Refusal:
        """What would become of each row, or why none can be acted on."""
        action, rows = self._entered("action"), self.fields["rows"].to_python(self._entered("rows"))
        if not (action and rows):
            return Refusal("No rows are selected. Tick some in a list, and choose what to do to them.")
        try:
            return act_on_rows(actor=self.actor, now=self.now, action=action, rows=rows, preview=True)
        except Refusal as refusal:
            return refusal

    def prepare(self) -> None:
        if self.chosen is None:
            return
        if note := self.chosen.action.form.base_fields.get("note"):
            self.fields["note"] = deepcopy(note)
            self.fields["note"].required = note.required and not self._entered("preview")
            self.fields["note"].help_text = "Each row gets the same words."
        if self.chosen.assignees:
            field: Any = self.fields["assignee"]
            field.widget, field.help_text = forms.Select(), ""
            workers = User.objects.filter(is_active=True, roles__overlap=list(self.chosen.assignees))
            field.queryset = workers.order_by("name")

    def clean_note(self) -> str:
        note: str = self.cleaned_data["note"]
        if note and self.chosen and "note" not in self.chosen.action.form.base_fields:
            raise forms.ValidationError(f"“{self.chosen.label}” takes no note.")
        return note

    def _entered(self, name: str) -> Any:
        return (self.data if self.is_bound else self.initial).get(name)
