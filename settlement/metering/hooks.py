"""What metering asks of the apps above it."""

from datetime import datetime

from iso_core.hooks import Hook
from iso_core.intervals import Period

# Given the months whose readings a load has changed, warnings that they may be billed unasked.
billing_warnings: Hook[[datetime, list[Period]], list[str]] = Hook("billing_warnings")
