"""Released names, which now live in markets.reserves.actions."""

from markets.reserves.forms import ApplicationForm as ApplicationForm
from markets.reserves.forms import ApprovalForm as ApprovalForm
