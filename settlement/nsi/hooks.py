"""What instructions need to know from credit."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from iso_core.accounts.models import Organisation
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
# The same for one party. It never works out the other's position, so not even its refusals depend on that.
credit_effect: Hook[[datetime, list[Instruction], Organisation], Effect] = Hook("credit_effect")


def effects_of(now: datetime, instructions: list[Instruction]) -> dict[int, Effect]:
    """Return what leaving the instructions as given would do to each of their parties, by organisation ID."""
    return {party: effect for answer in credit_effects(now, instructions) for party, effect in answer.items()}


def effect_for(now: datetime, instructions: list[Instruction], party: Organisation) -> Effect:
    """Return what leaving the instructions as given would do to one of their parties."""
    (effect,) = credit_effect(now, instructions, party)
    return effect
