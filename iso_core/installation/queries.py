"""Who the ISO is, and when this installation takes the market over."""

from datetime import datetime
from typing import NamedTuple

from django.conf import settings

from iso_core.installation.models import Installation
from iso_core.intervals import Period, local_date


def first_period() -> Period | None:
    """Return the first month that is billed here, if one has been named."""
    return Installation.objects.values_list("first_period", flat=True).first()


def is_before_first_period(now: datetime) -> bool:
    """Return whether a first period has been named and has not begun, so that another system still runs the market."""
    first = first_period()
    return first is not None and local_date(now) < first.first_date


def installation() -> Installation:
    """Return what has been stored in setting up, or an empty row that is not saved."""
    return Installation.objects.first() or Installation()


class IsoDetails(NamedTuple):
    """How the ISO names itself, and the account that participants pay into. What is not known is empty."""

    name: str
    address: str
    gst_number: str
    bank_name: str
    bank_institution: str
    bank_transit: str
    bank_account: str


def iso_details() -> IsoDetails:
    """Return the ISO's details as they are stored, or else as the settings give them.

    A bank account comes whole from the one or the other.
    """
    row = installation()
    stored = (row.bank_name, row.bank_institution, row.bank_transit, row.bank_account)
    default = (
        settings.ISO_BANK_NAME,
        settings.ISO_BANK_INSTITUTION,
        settings.ISO_BANK_TRANSIT,
        settings.ISO_BANK_ACCOUNT,
    )
    return IsoDetails(
        row.name or settings.ISO_NAME,
        row.address or settings.ISO_ADDRESS,
        row.gst_number or settings.ISO_GST_NUMBER,
        *(stored if row.bank_account else default),
    )


def lacking_from_statements(address: str, gst_number: str) -> str:
    """Return which of the ISO's details are empty, such as "address or GST number", or "" if neither is."""
    return " or ".join(
        label for label, value in (("address", address), ("GST number", gst_number)) if not value.strip()
    )
