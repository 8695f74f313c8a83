"""The list of the people whom a file of contacts gave, with the forms that invite them."""

import re
from typing import Any

import django_filters
from django import forms
from django.utils import timezone
from rest_framework import serializers

from iso_core.accounts.roles import MEMBERS, Role
from iso_core.actions.declaring import Action, Attempt, Page
from iso_core.actions.forms import ActionForm
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk
from iso_core.installation.mail import server_in_use
from iso_core.installation.queries import installation
from iso_core.people import contacts
from iso_core.people.contacts import State
from iso_core.people.models import Contact
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.components import badge
from iso_core.web.tables import Table
from iso_core.words import count_of
from settlement.opening.contacts import take_out_contact

_TONES = {"sending": "info", "invited": "info", "expired": "warn", "refused": "bad"}
_LINK = "The link in the e-mail works for seven days."


class _NamesField(forms.CharField):
    """Participant IDs and e-mail addresses. A page takes them as pasted, and the API as a list."""

    widget = forms.Textarea({"rows": 3})

    def to_python(self, value: Any) -> Any:
        return re.findall(r"[^\s,;]+", super().to_python(" ".join(value) if isinstance(value, list) else value) or "")

    def api_field(self, **options: Any) -> serializers.Field:
        # An empty list is refused, because a program that has chosen nobody must not invite everybody.
        return serializers.ListField(child=serializers.CharField(), allow_empty=False, **options)


class ContactRoleForm(ActionForm):
    role = forms.ChoiceField(
        label="Role of anybody whose row gave none",
        choices=[(role.value, role.label) for role in MEMBERS],
        initial=contacts.DEFAULT_ROLE.value,
        required=False,
        help_text="Only an administrator can invite colleagues, appoint agents or change the registration.",
    )

    def prepare(self) -> None:
        if self.row and self.row.roles:
            self.fields["role"].widget = forms.HiddenInput()


class InviteContactsForm(ContactRoleForm):
    only = _NamesField(
        label="Only these", required=False, help_text="Participant IDs or e-mail addresses. Leave it out for everyone."
    )
    again = forms.BooleanField(label="Also send expired invitations again", required=False)
    withdrawn = forms.BooleanField(
        label="Also invite those whose invitations were withdrawn",
        required=False,
        help_text="Open invitations are withdrawn when whoever sent them leaves.",
    )
    field_order = ("only", "role", "again", "withdrawn")


class ContactTable(Table):
    row_type, whose, annotated = Contact, contacts.CONTACTS, ("state",)

    participant = columns.Column(
        "ID", accessor="organisation__known_as", order_by="organisation__participant__code", css="key"
    )
    organisation = columns.Column("Participant", accessor="organisation__name", css="wide-only")
    name = columns.Column("Name", css="wide-only")
    email = columns.Column("E-mail address")
    roles = columns.Column("Roles", accessor="role_names", orderable=False, css="wide-only")
    state = columns.BadgeColumn("Invitation", css="before-buttons")

    def render_state(self, value: str) -> str:
        return badge(State(value).label, _TONES.get(value, ""))


class ContactFilter(django_filters.FilterSet):
    state = django_filters.ChoiceFilter(label="Invitation", choices=State.choices)
    participant = django_filters.CharFilter(
        "organisation__participant__code", lookup_expr="iexact", label="Participant ID"
    )


def _who_waits(attempt: Attempt) -> str:
    """Return a few sentences that say how many people inviting everyone would write to."""
    rows = list(contacts.contacts_at(attempt.now).values_list("state", "email", "roles"))
    waiting = [(email, roles) for state, email, roles in rows if state == State.NOT_INVITED]
    roleless = sum(not roles for _, roles in waiting)
    return (
        f"Not yet invited: {count_of(len(waiting), 'contact')} at "
        f"{count_of(len({email for email, _ in waiting}), 'address', 'addresses')}"
        f"{f', {roleless:,} of them with no roles' if roleless else ''}. "
        f"Expired: {sum(state == State.EXPIRED for state, _, _ in rows):,}. "
        f"Each address gets one e-mail, even before the first period. {_LINK}"
    )


def _as_what(attempt: Attempt) -> str:
    return f"They are invited as {attempt.row.role_names}. {_LINK}" if attempt.row.roles else _LINK


def _sent(attempt: Attempt) -> str:
    if not attempt.result:
        return "There was nobody to invite. A colleague must invite your own address."
    emails = count_of(len({each.email for each in attempt.result}), "e-mail")
    return f"Made {count_of(len(attempt.result), 'invitation')}, which will go out in {emails}."


CONTACTS = Desk(
    "opening-contacts",
    "Contacts",
    "The people in the file of contacts. Nobody is invited until you choose, or is a user until they accept.",
    allow(*contacts.READERS),
    lambda actor: contacts.contacts_at(timezone.now()),
    ContactTable,
    [
        Action(
            "invite-all",
            "Send invitations",
            allow(*contacts.INVITERS),
            contacts.invite_contacts,
            InviteContactsForm,
            f"It invites every contact who has not been invited, with one e-mail to each address. {_LINK}",
            many=True,
            is_repeatable=True,  # nobody is invited twice
            done=_sent,
            page=Page(
                intro=_who_waits,
                template="opening/invite_contacts.html",
                context=lambda attempt: {"has_mail_server": bool(server_in_use(installation()))},
            ),
        ),
        Action(
            "invite",
            "Invite",
            allow(*contacts.INVITERS),
            contacts.invite_contact,
            ContactRoleForm,
            _LINK,
            on=EACH_ROW,
            when=lambda attempt: contacts.check_invitable(attempt.row),
            is_repeatable=True,  # somebody who has an open invitation is refused
            done="{row.email} will get an invitation by e-mail.",
            page=Page(heading="Invite {row.email} to {row.organisation}", intro=_as_what),
        ),
        Action(
            "remove",
            "Take out",
            allow(Role.ISO_REGISTRATION),
            take_out_contact,
            intro="Any open invitation is withdrawn, and the address is no longer a billing e-mail. A user stays.",
            on=EACH_ROW,
            done="Took out {row.email}.",
            page=Page(is_dangerous=True),
        ),
    ],
    filters=ContactFilter,
    search=["organisation__participant__code", "organisation__name", "name", "email"],
    file_kind="contacts",
)
