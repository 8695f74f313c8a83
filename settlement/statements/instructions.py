"""Whom a statement is from, where it says to pay, and with what reference. Each issue keeps its own copy of these."""

from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse

from iso_core.accounts.roles import Role
from iso_core.installation.queries import iso_details, lacking_from_statements
from iso_core.notices.operations import Message, notify
from settlement.payouts.iso_account import HOW_TO_SET, iso_account
from settlement.statements.models import Issue, Statement

_TOLD = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_ADMINISTRATOR)


@dataclass(frozen=True)
class PaymentInstructions:
    reference: str
    holder: str = ""
    bank: str = ""
    institution: str = ""
    transit: str = ""
    account: str = ""

    @property
    def advice(self) -> str:
        where = "Pay in Canadian dollars to this account." if self.account else "Ask the ISO for its bank details."
        return f"{where} Quote {self.reference} with your payment."

    @property
    def facts(self) -> list[tuple[str, str]]:
        """The details that there are, each with its label."""
        labelled = {
            "Account holder": self.holder,
            "Bank": self.bank,
            "Reference": self.reference,
            "Institution": self.institution,
            "Transit": self.transit,
            "Account number": self.account,
        }
        return [(label, value) for label, value in labelled.items() if value]


def bank_to_print() -> dict[str, str]:
    """Return the ISO's bank details for a new issue to keep, or none if they are not set."""
    account = iso_account()
    return {**account._asdict(), "bank": iso_details().bank_name} if account else {}


def payment_instructions(statement: Statement) -> PaymentInstructions | None:
    """Return how to pay a statement, or None if it asks for no money or was issued without instructions."""
    bank = statement.issue.issuer_bank
    return None if bank is None or statement.total <= 0 else PaymentInstructions(statement.number, **bank)


def warn_if_no_bank(now: datetime, issue: Issue) -> None:
    """Tell staff if statements that create debts are going out with no account to pay into."""
    if issue.issuer_bank == {}:
        body = f"They say what to quote, and to ask the ISO for its bank details. {HOW_TO_SET}"
        notify(now, Message("statements.no_bank_details", f"{issue} do not say where to pay", None, _TOLD, body))


def issuer_warnings(issue: Issue) -> list[str]:
    """Return a sentence if some statements give no address or no GST number for the ISO."""
    lacking = lacking_from_statements(issue.issuer_address, issue.issuer_gst_number)
    advice = "Enter the ISO's details on the Set-up page, or with `iso-portal setup`, before any more are issued."
    return [f"{issue} give no {lacking} for the ISO. {advice}"] if lacking else []


def warn_if_no_details(now: datetime, issue: Issue) -> None:
    """Tell staff if statements are going out without the ISO's address or GST number."""
    for warning in issuer_warnings(issue):
        subject = f"{issue} lack some of the ISO's details"
        notify(now, Message("statements.no_iso_details", subject, None, _TOLD, warning, reverse("opening:setup")))
