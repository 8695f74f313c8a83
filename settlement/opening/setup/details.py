"""Storing the ISO's name, address, GST number and bank account. Issued statements keep those that they had."""

from datetime import datetime

from django.db import transaction
from django.utils.text import capfirst

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.files import BadValue
from iso_core.installation.queries import IsoDetails, iso_details
from settlement.opening.parties import parse_gst_number
from settlement.opening.setup.storing import announce, locked_installation
from settlement.opening.window import first_issue
from settlement.payouts.rules import faults_in, plain_text, tidied

MAX_NAME, MAX_ADDRESS_LINES = 200, 6


@transaction.atomic
def set_details(
    *, actor: Actor, now: datetime, name: str | None = None, address: str | None = None, gst_number: str | None = None
) -> IsoDetails:
    """Store how statements name the ISO. None leaves a detail as it is, and an empty one goes back to its setting."""
    actor.require(Role.ISO_ADMINISTRATOR)
    given = {"name": (name, _name), "address": (address, _address), "gst_number": (gst_number, _gst_number)}
    values = {field: tidy(text) for field, (text, tidy) in given.items() if text is not None}
    row = locked_installation()
    before = iso_details()
    if change(row, **values):
        record(actor, now, "setup.details", "Set the ISO's details", row, changes=_changes_since(before))
    return iso_details()


@transaction.atomic
def set_bank_account(
    *, actor: Actor, now: datetime, bank: str, institution: str, transit: str, account: str
) -> IsoDetails:
    """Store the account that participants pay into. Once statements are out, an approver has to agree."""
    actor.require(Role.ISO_ADMINISTRATOR)
    numbers = tidied("The ISO", institution, transit, account)
    if faults := [*([] if plain_text(bank) else ["Name the bank."]), *faults_in(numbers).values()]:
        raise Refusal("That is not a Canadian bank account.", code="bad_account", details=faults)
    lock("statements")
    row = locked_installation()
    before = iso_details()
    stored = change(
        row,
        bank_name=_name(bank),
        bank_institution=numbers.institution,
        bank_transit=numbers.transit,
        bank_account=numbers.account,
    )
    after = iso_details()
    if after != before and first_issue():
        moved = f"New statements will say to pay {account_in_words(after)}. Until now: {account_in_words(before)}."
        advice = "Confirm the account with the bank before you approve it."
        actor.require_second_person(Role.ISO_APPROVER, because=f"{moved} {advice}")
        announce(actor, now, "setup.bank_account", "The ISO's bank account has changed", moved)
    if stored:
        record(actor, now, "setup.bank_account", "Set the ISO's bank account", row, changes=_changes_since(before))
    return after


def account_in_words(iso: IsoDetails) -> str:
    """Return the ISO's bank account on one line."""
    numbers = f"institution {iso.bank_institution}, transit {iso.bank_transit}, account {iso.bank_account}"
    return ", ".join(filter(None, [iso.bank_name, numbers])) if iso.bank_account else "no account"


def _changes_since(before: IsoDetails) -> dict[str, list[str]]:
    """Return each detail in force that has changed, whether it was stored or a setting."""
    compared = zip(IsoDetails._fields, before, iso_details(), strict=True)
    return {field: [old, new] for field, old, new in compared if old != new}


def _name(text: str) -> str:
    if len(name := plain_text(text)) > MAX_NAME:
        raise Refusal(f"A name has at most {MAX_NAME} characters.", code="bad_name")
    return name


def _address(text: str) -> str:
    lines = [line for line in map(plain_text, text.splitlines()) if line]
    if len(lines) > MAX_ADDRESS_LINES or any(len(line) > MAX_NAME for line in lines):
        raise Refusal(f"An address has at most {MAX_ADDRESS_LINES} lines of {MAX_NAME} characters.", code="bad_address")
    return "\n".join(lines)


def _gst_number(text: str) -> str:
    try:
        return parse_gst_number(text) if text.strip() else ""
    except BadValue as fault:
        raise Refusal(f"{capfirst(str(fault))}.", code="bad_gst_number") from fault
