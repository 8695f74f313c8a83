"""What a change of rates needs to know from the apps above this one."""

from iso_core.accounts.models import Organisation
from iso_core.hooks import Hook
from iso_core.intervals import Period

# The months for which statements of any kind have been issued.
issued_periods: Hook[[], list[Period]] = Hook("issued_periods")

# The organisations that pay the trading charge, and so are told when it changes.
trading_charge_payers: Hook[[], list[Organisation]] = Hook("trading_charge_payers")
