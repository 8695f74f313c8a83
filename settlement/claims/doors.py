"""Released names, which now live in settlement.claims.actions."""

from settlement.claims.actions import AssessmentForm as AssessmentForm
from settlement.claims.actions import ClaimForm as ClaimForm
