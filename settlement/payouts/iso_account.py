"""The ISO's own bank account, which participants pay into and are paid from."""

from django.conf import settings

from iso_core.errors import Refusal
from settlement.payouts.rules import BankAccount, faults_in, tidied

HOW_TO_SET = (
    "Ask whoever runs the portal to set ISO_BANK_NAME, ISO_BANK_INSTITUTION, ISO_BANK_TRANSIT and ISO_BANK_ACCOUNT."
)


def iso_account() -> BankAccount | None:
    """Return the account that the settings give, or None if they are empty or are not a Canadian account."""
    account = tidied(
        settings.ISO_NAME, settings.ISO_BANK_INSTITUTION, settings.ISO_BANK_TRANSIT, settings.ISO_BANK_ACCOUNT
    )
    return None if faults_in(account) else account


def require_iso_account() -> BankAccount:
    """Return the ISO's account, or refuse if there is none to pay from."""
    if account := iso_account():
        return account
    raise Refusal(f"The ISO's own bank details are missing or malformed. {HOW_TO_SET}", code="no_iso_account")
