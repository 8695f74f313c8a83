"""Reading the `contacts` file."""

import re
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from iso_core.accounts.actors import is_same_mailbox
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import MEMBERS
from iso_core.files import BadValue, Coded, Column, Layout, Table, read_table
from iso_core.files.values import parse_text
from iso_core.loads.kinds import Loading
from registration.participants.forms import MOST_BILLING_COPIES
from settlement.opening.parties import parse_gst_number, parse_roles, read_owners


def _layout(required: str) -> Layout:
    """Return the layout in which one of the two columns of e-mail addresses must be there."""
    addresses = {
        "email": ("email address", "contact email", "user email"),
        "billing_email": ("billing email address", "invoice email"),
    }
    return Layout(
        "a list of contacts",
        [
            Column("participant", "participant id", "pool participant id", "participant code"),
            *(Column(name, *others, optional=name != required, sparse=True) for name, others in addresses.items()),
            Column("name", "contact name", "user name", "full name", optional=True),
            Column("roles", "role", optional=True),
            Column("address", "postal address", "mailing address", "billing address", optional=True),
            Column("gst_number", "gst no", "gst registration number", optional=True),
            Column("gst_exempt", "exempt from gst", optional=True),
            Column("participant_name", "pool participant name", optional=True),  # for whoever fills the file in
        ],
        void=["inactive", "disabled", "left", "former", "removed"],
    )


LAYOUTS = (_layout("email"), _layout("billing_email"))


@dataclass
class Person:
    """Somebody to be invited. `roles` is empty if the file gives none."""

    name: str = ""
    roles: list[str] = field(default_factory=list)


@dataclass
class Listed:
    """All that a file says of one organisation. `details` has the fields of its own that are given."""

    people: dict[str, Person] = field(default_factory=dict)
    billing: list[str] = field(default_factory=list)
    details: dict[str, object] = field(default_factory=dict)


def read_contacts(loading: Loading) -> dict[Organisation, Listed]:
    """Return what a file says of each organisation that it names, or refuse it."""
    table = read_table(loading.source, loading.options, *LAYOUTS)
    owners, names, roles = read_owners(table), table.texts("name"), table.parsed("roles", _parse_member_roles)
    emails, billing = (table.parsed(name, _parse_emails) for name in ("email", "billing_email"))
    details: dict[str, Coded[Any]] = {
        "address": table.parsed("address", _parse_address),
        "gst_number": table.parsed("gst_number", parse_gst_number),
        "gst_exempt": table.flags("gst_exempt"),
    }
    own = loading.actor.user.email if loading.actor.user else ""
    found: dict[Organisation, Listed] = {}
    bare: dict[Organisation, list[str]] = {}
    for index, organisation in table.records(lambda _, owner: owner, owners).items():
        listed, addresses = found.setdefault(organisation, Listed()), emails[index] or ()
        if roles[index] and not addresses:
            table.fault(index, "email", "it is empty, and somebody with roles needs an address")
        for email in addresses:
            if is_same_mailbox(own, email):
                table.fault(index, "email", "this is your own address, and nobody raises their own roles")
            person = listed.people.setdefault(email, Person())
            person.name = person.name or (len(addresses) == 1 and names[index]) or ""
            person.roles = sorted({*person.roles, *(roles[index] or ())})
        listed.billing += billing[index] or ()
        hearers = bare.setdefault(organisation, [])
        hearers += () if roles[index] else addresses
        if len({*listed.billing, *hearers}) > MOST_BILLING_COPIES + 1:
            cause = f"at most {MOST_BILLING_COPIES + 1} addresses hear of its statements. Give the others roles"
            table.fault(index, "participant", cause)
        _take_details(table, index, listed, {name: column[index] for name, column in details.items()})
    table.refuse_if_any()
    for organisation, listed in found.items():
        listed.billing = list(dict.fromkeys([*listed.billing, *bare[organisation]]))
    return found


def _take_details(table: Table, index: int, listed: Listed, cells: dict[str, object]) -> None:
    for name, value in cells.items():
        if value is not None and listed.details.setdefault(name, value) != value:
            table.fault(index, name, "an earlier row gives this participant another. Give it once, or the same in each")


def _parse_member_roles(text: str) -> tuple[str, ...]:
    return parse_roles(text, MEMBERS)


def _parse_emails(text: str) -> tuple[str, ...]:
    """Return the addresses in a cell, in lower case. Each may be written as a mail program copies it."""
    found = []
    for part in filter(None, map(str.strip, re.split(r"[;,\n]", text))):
        named = re.fullmatch(r"[^<>]*<([^<>]+)>", part)
        address = (named[1] if named else part).strip().lower().removeprefix("mailto:")
        try:
            validate_email(address)
        except ValidationError:
            raise BadValue("this is not an e-mail address, such as pat@example.com") from None
        if len(address) > 254:
            raise BadValue("an e-mail address has at most 254 characters")
        found.append(address)
    return tuple(dict.fromkeys(found))


def _parse_address(text: str) -> str:
    """Return a postal address, on as many lines as it was written."""
    address = "\n".join(parse_text(line) for line in text.splitlines() if line.strip())
    if len(address) > 500:
        raise BadValue(f"it has {len(address):,} characters, and the limit is 500")
    return address
