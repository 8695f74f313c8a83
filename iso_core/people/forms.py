from typing import Any

from allauth.account.adapter import get_adapter
from django import forms
from django.contrib.auth.password_validation import validate_password
from rest_framework import serializers

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.actions.forms import ActionForm


class RolesForm(forms.Form):
    roles = forms.MultipleChoiceField(choices=Role.choices, widget=forms.CheckboxSelectMultiple)

    def __init__(self, *args: Any, organisation: Organisation | None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["roles"].choices = [(role.value, role.label) for role in (MEMBERS if organisation else STAFF)]  # type: ignore[attr-defined]
        if organisation:
            self.fields["roles"].help_text = (
                "Every role reads the organisation's records. Trading also makes offers and answers dispatches. "
                "Settlement deals with money and security. An administrator does both, and looks after users."
            )


class InvitationForm(RolesForm):
    name = forms.CharField(max_length=200)
    email = forms.EmailField(label="E-mail address", max_length=254)
    field_order = ["name", "email"]


class OrganisationForm(forms.Form):
    name = forms.CharField(label="Legal name", max_length=200)


class PrincipalForm(forms.Form):
    principal = forms.CharField(required=False, widget=forms.HiddenInput)


class RequirementForm(forms.Form):
    is_required = forms.TypedChoiceField(
        label="A second factor is",
        choices=[(True, "Required"), (False, "Each person's own choice")],
        coerce=lambda chosen: chosen == "True",
        widget=forms.RadioSelect,
    )
    # JSON must say true or false. A field that was left out must not switch the requirement off.
    is_required.api_field = serializers.BooleanField  # type: ignore[attr-defined]


def _password(label: str, autocomplete: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, help_text=help_text)


class JoiningForm(forms.Form):
    name = forms.CharField(label="Your name", max_length=200)
    password = _password("Choose a password", "new-password", "At least 12 characters, and not a common one.")
    password_again = _password("The password again", "new-password")
    combines = {"password": ("password", "password_again")}

    def clean_password(self) -> str:
        validate_password(self.cleaned_data["password"])
        return str(self.cleaned_data["password"])

    def clean(self) -> dict[str, Any]:
        again = self.cleaned_data.pop("password_again", None)
        if again and self.cleaned_data.get("password", again) != again:
            self.add_error("password_again", "The two passwords differ.")
        return self.cleaned_data


class AddressForm(forms.Form):
    email = forms.EmailField(label="New e-mail address", max_length=254)


class AddressConfirmationForm(ActionForm):
    key = forms.CharField(max_length=1000, widget=forms.HiddenInput)
    password = _password("Your password", "current-password")
    combines = {"key": ("key", "password")}

    def clean(self) -> dict[str, Any]:
        """Check the password as signing in does, so that wrong ones are throttled in the same way."""
        password = self.cleaned_data.pop("password", None)
        if password and not get_adapter().reauthenticate(self.actor.user, password):
            self.add_error("password", "That is not your password.")
        return self.cleaned_data
