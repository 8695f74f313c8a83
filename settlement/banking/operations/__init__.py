"""What staff say about the bank's lines, files and balances, and how they take it back."""

from settlement.banking.operations.balances import (
    check_not_withdrawn,
    enter_balance,
    set_opening_funds,
    withdraw_balance,
)
from settlement.banking.operations.explaining import Meaning, check_waiting, explain_line
from settlement.banking.operations.shared import check_not_struck
from settlement.banking.operations.undoing import (
    check_explained,
    reopen_line,
    strike_file,
    strike_line,
)

__all__ = [
    "Meaning",
    "check_explained",
    "check_not_struck",
    "check_not_withdrawn",
    "check_waiting",
    "enter_balance",
    "explain_line",
    "reopen_line",
    "set_opening_funds",
    "strike_file",
    "strike_line",
    "withdraw_balance",
]
