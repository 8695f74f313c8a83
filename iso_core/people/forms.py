from typing import Any

from django import forms

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import MEMBERS, STAFF, Role


class RolesForm(forms.Form):
    roles = forms.MultipleChoiceField(choices=Role.choices, widget=forms.CheckboxSelectMultiple)

    def __init__(self, *args: Any, organisation: Organisation | None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["roles"].choices = [(role.value, role.label) for role in (MEMBERS if organisation else STAFF)]  # type: ignore[attr-defined]


class InvitationForm(RolesForm):
    name = forms.CharField(max_length=200)
    email = forms.EmailField(label="E-mail address", max_length=254)
    field_order = ["name", "email"]


class OrganisationForm(forms.Form):
    name = forms.CharField(label="Legal name", max_length=200)
