"""What a change of rates asks of the apps above this one."""

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from iso_core.accounts.models import Organisation
from iso_core.hooks import Hook
from iso_core.intervals import Period

if TYPE_CHECKING:
    from iso_core.rates.changes import Change

# The months for which statements of any kind have been issued.
issued_periods: Hook[[], list[Period]] = Hook("issued_periods")

# The organisations that pay the trading charge, and so are told when it changes.
trading_charge_payers: Hook[[], list[Organisation]] = Hook("trading_charge_payers")

# New values have been stored, from a page or a file, and these are the days on which they differ from the old.
rates_changed: Hook[[datetime, Sequence["Change"]], None] = Hook("rates_changed")
