"""When this installation takes the market over."""

from datetime import datetime

from iso_core.installation.models import Installation
from iso_core.intervals import Period, local_date


def first_period() -> Period | None:
    """Return the first month that is billed here, if one has been named."""
    return Installation.objects.values_list("first_period", flat=True).first()


def is_before_first_period(now: datetime) -> bool:
    """Return whether a first period has been named and has not begun, so that another system still runs the market."""
    first = first_period()
    return first is not None and local_date(now) < first.first_date
