"""Released names, which now live in settlement.credit.actions."""

from settlement.credit.actions import iso as iso
from settlement.credit.actions import own as own
