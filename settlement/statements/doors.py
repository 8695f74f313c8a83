"""Released names, which now live in settlement.statements.actions."""

from settlement.statements.actions import AdjustmentForm as AdjustmentForm
