from typing import Any

from iso_core.errors import Refusal
from iso_core.words import count_of
from iso_portal.management.base import PortalCommand
from settlement.cycle.auditing import audit

MOST_SHOWN = 200


class Command(PortalCommand):
    help = "Recompute every issued statement from its pinned inputs, and check the ledger and the attachments."

    def handle(self, *args: Any, **options: Any) -> None:
        count, faults = audit()
        if faults:
            raise Refusal(f"The audit found {count_of(len(faults), 'fault')}.", details=faults[:MOST_SHOWN])
        self.stdout.write(f"Recomputed {count_of(count, 'statement')}. Every one agrees, and the ledger balances.")
