"""Released names, which now live in settlement.statements.forms."""

from settlement.statements.forms import AdjustmentForm as AdjustmentForm
