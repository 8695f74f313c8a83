"""Showing and choosing an account by its ID, because many participants share a name.

An account's ID is its participant ID. An organisation that is not a participant has its reference instead.
"""

from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from iso_core.accounts.models import Organisation
from iso_core.web import columns
from registration.participants.models import Participant


def account_id(organisation: Organisation) -> str:
    """Return an account's ID. This costs a query, unless the organisation came with `select_related("participant")`."""
    return organisation.known_as


def account_name(organisation: Organisation) -> str:
    """Return "Name (ID)" for one organisation. For many, use `account_namer`."""
    return organisation.with_id


def account_namer() -> Callable[[Organisation], str]:
    """Return a function that gives "Name (ID)" for any number of organisations, at the cost of one query in all."""
    codes = dict(Participant.objects.values_list("organisation", "code"))
    return lambda organisation: f"{organisation.name} ({codes.get(organisation.pk, organisation.reference)})"


def account_search(path: str = "organisation") -> list[str]:
    """Return the fields in which a list's search box finds the account at a path, by its name or ID."""
    return [f"{path}__name", f"{path}__participant__code", f"{path}__reference"]


def find_account(text: str) -> Organisation | None:
    """Return the organisation with a participant ID, or else with a reference, in any case."""
    every = Organisation.objects.select_related("participant")
    text = text.strip()
    return (
        every.filter(participant__code=text).first()
        or every.filter(participant__code__iexact=text).first()
        or every.filter(reference__iexact=text).first()
    )


class AccountColumn(columns.OrganisationColumn):
    """An organisation as "Name (ID)", on the page and in an export."""

    def __init__(self, verbose_name: str | None = "Account", **options: Any) -> None:
        super().__init__(verbose_name, **options)

    def value(self, value: Any, table: Any = None) -> str:
        return account_name(value) if table is None else self.render(value, table)


def account_list(name: str) -> SafeString:
    """Return the list of every account's ID and name, for the boxes whose `list` is "<name>-ids"."""
    accounts = Organisation.objects.order_by("name", "pk").values_list("participant__code", "reference", "name")
    rows = ((code or reference, legal_name) for code, reference, legal_name in accounts)
    options = format_html_join("", '<option value="{}">{}</option>', rows)
    return format_html('<datalist id="{}-ids">{}</datalist>', name, options)


class AccountInput(forms.TextInput):
    """A text box that offers every account's ID, with its name, as either is typed."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, {**(attrs or {}), "list": f"{name}-ids", "autocomplete": "off"}, renderer)
        return format_html("{}{}", box, account_list(name))


class AccountField(forms.CharField):
    """An account, given by its ID and cleaned to an `Organisation`. It lists them all, so it is for staff's forms."""

    widget = AccountInput

    def __init__(self, **options: Any) -> None:
        options.setdefault("label", "Account")
        options.setdefault("help_text", "A participant ID, or the reference of an organisation that has none.")
        super().__init__(max_length=200, **options)

    def prepare_value(self, value: Any) -> Any:
        return account_id(value) if isinstance(value, Organisation) else value

    def clean(self, value: Any) -> Organisation | None:
        if not (text := super().clean(self.prepare_value(value))):
            return None
        if found := find_account(text):
            return found
        raise forms.ValidationError(f"No account has the ID {text}. A name will not do.", code="no_such_account")


@extend_schema_field(str)
class AccountIdField(serializers.ReadOnlyField):
    """An organisation's account ID, in an answer of the API. Select its `participant` with the rows."""

    def to_representation(self, value: Organisation) -> str:
        return account_id(value)
