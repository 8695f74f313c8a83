"""Reading the ISO's details once in a request, for a list that quotes them in each row."""

from contextvars import ContextVar
from typing import Any

from django.core.signals import request_finished, request_started
from django.dispatch import receiver

from iso_core.installation.queries import IsoDetails, iso_details

_read: ContextVar[list[IsoDetails] | None] = ContextVar("iso_details", default=None)  # None outside a request


def iso_details_once() -> IsoDetails:
    """Return the ISO's details as this request first read them, or outside a request as they are."""
    if (read := _read.get()) is None:
        return iso_details()
    if not read:
        read.append(iso_details())
    return read[0]


@receiver(request_started)
def _begin(**_: Any) -> None:
    _read.set([])


@receiver(request_finished)
def _end(**_: Any) -> None:
    _read.set(None)
