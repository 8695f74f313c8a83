"""The figures that an earlier system billed, as a participant reads and disputes them."""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.intervals import Period
from settlement.statements.elsewhere import counted_rows
from settlement.statements.models import BilledElsewhere

EARLIER_BILLS = owned_by("participant__organisation", scopes=[Role.SETTLEMENT])


class EarlierFigure(NamedTuple):
    """Which of an earlier system's figures is meant. It names no row, because loading can replace or remove those."""

    organisation_id: int
    period: Period
    holding_id: int | None
    code: str

    def billed(self) -> Decimal | None:
        """Return what the earlier system billed, if that has been loaded."""
        own = BilledElsewhere.objects.filter(participant__organisation=self.organisation_id, period=self.period)
        return own.filter(holding=self.holding_id, code=self.code).values_list("amount", flat=True).first()


def earlier_bills(actor: Actor) -> QuerySet[BilledElsewhere]:
    """Return what the actor may read of the months before the first period, newest first."""
    rows = counted_rows().select_related("participant", "holding__asset")
    return EARLIER_BILLS.visible(actor, rows.order_by("-period", "participant__code", "holding__asset__code", "code"))
