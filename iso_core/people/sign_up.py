from django import forms
from django.http import HttpRequest

from iso_core.accounts.models import User


class NameForm(forms.Form):
    """What sign-up asks besides an address and a password."""

    name = forms.CharField(label="Your name", max_length=200)

    def signup(self, request: HttpRequest, user: User) -> None:
        user.name = self.cleaned_data["name"]
        user.save()
