"""Released names, which now live in markets.reserves.actions."""

from markets.reserves.actions import ApplicationForm as ApplicationForm
from markets.reserves.actions import ApprovalForm as ApprovalForm
