"""Released names, which now live in settlement.credit.actions."""

from settlement.credit.actions import analysts, settlers

iso = analysts
own = settlers
