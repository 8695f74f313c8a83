"""Released names, which now live in settlement.statements.released."""

from settlement.statements.released import reconciliation as reconciliation
