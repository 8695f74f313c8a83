from typing import Any

from django import forms
from rest_framework import serializers

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.people.tokens import MAX_TOKEN_DAYS


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="The system that will use it, such as “Billing import”.")
    roles = forms.MultipleChoiceField(
        choices=Role.choices,
        widget=forms.CheckboxSelectMultiple,
        help_text="Give it no more than it needs. It loses any role that you lose.",
        error_messages={"required": "Choose at least one role."},
    )
    days = forms.IntegerField(
        label="Days until it expires",
        min_value=1,
        max_value=MAX_TOKEN_DAYS,
        initial=90,
        help_text=f"At most {MAX_TOKEN_DAYS}.",
    )
    days.api_field = lambda **_: serializers.IntegerField(min_value=1, max_value=MAX_TOKEN_DAYS, default=90)  # type: ignore[attr-defined]
    # A program can send this, so that its request is refused if it is repeated.
    newest_seen = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *arguments: Any, actor: Actor, **options: Any) -> None:
        super().__init__(*arguments, **options)
        roles: Any = self.fields["roles"]
        if actor.token is None:  # a program gets the operation's refusal, which has a code
            roles.choices = [(role.value, role.label) for role in Role if role in actor.roles]
        roles.initial = list(actor.roles) if len(actor.roles) == 1 else [Role.READ_ONLY]
