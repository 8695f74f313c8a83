"""What the apps above know of an hour's minutes, and do when staff enter prices."""

from collections.abc import Sequence
from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.hooks import Hook
from markets.prices.models import PriceCorrection

# A check: the cents that dispatch has given each minute of an hour by now, or None where it has given none.
minutes_priced: Hook[[int, datetime], list[int | None]] = Hook("minutes_priced")
# An effect: prices have been loaded or given. Any corrections among them share one reason.
prices_entered: Hook[[Actor, datetime, Sequence[PriceCorrection]], None] = Hook("prices_entered")
