"""What the apps above do when staff enter prices."""

from collections.abc import Sequence
from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.hooks import Hook
from markets.prices.models import PriceCorrection

# An effect: prices have been loaded or given. Any corrections among them share one reason.
prices_entered: Hook[[Actor, datetime, Sequence[PriceCorrection]], None] = Hook("prices_entered")
