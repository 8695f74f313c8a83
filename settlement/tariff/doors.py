"""Released names, which now live in settlement.tariff.actions."""

import settlement.tariff.actions  # noqa: F401
