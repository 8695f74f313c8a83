"""The ISO's own bank account, which participants pay into and are paid from."""

from iso_core.errors import Refusal
from iso_core.installation.queries import iso_details
from settlement.payouts.rules import BankAccount, faults_in, tidied

HOW_TO_SET = "An ISO administrator enters them under Going live, on the Set-up page."


def iso_account() -> BankAccount | None:
    """Return the ISO's account, or None if its details are empty or are not those of a Canadian account."""
    iso = iso_details()
    account = tidied(iso.name, iso.bank_institution, iso.bank_transit, iso.bank_account)
    return None if faults_in(account) else account


def require_iso_account() -> BankAccount:
    """Return the ISO's account, or refuse if there is none to pay from."""
    if account := iso_account():
        return account
    raise Refusal(f"The ISO's own bank details are missing or malformed. {HOW_TO_SET}", code="no_iso_account")
