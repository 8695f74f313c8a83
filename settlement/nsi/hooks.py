"""What instructions need to know from credit."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from iso_core.hooks import Hook
from settlement.nsi.models import Instruction


@dataclass(frozen=True)
class Effect:
    """The security that one party must have in place before and after a change, and what it has."""

    before: Decimal
    after: Decimal
    held: Decimal

    @property
    def shortfall(self) -> Decimal:
        return max(self.after - self.held, Decimal("0.00"))


# Given instructions as they would be, unsaved, it answers for each of their parties by organisation ID.
credit_effects: Hook[[datetime, list[Instruction]], dict[int, Effect]] = Hook("credit_effects")


def effects_of(now: datetime, instructions: list[Instruction]) -> dict[int, Effect]:
    return {party: effect for answer in credit_effects(now, instructions) for party, effect in answer.items()}
