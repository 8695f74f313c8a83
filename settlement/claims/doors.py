"""Released names, which now live in settlement.claims.forms."""

from settlement.claims.forms import AssessmentForm as AssessmentForm
from settlement.claims.forms import ClaimForm as ClaimForm
