"""Which directives count in dispatch at an instant."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from iso_core.intervals import hour_of, local_date, start_of
from iso_core.money import ZERO
from markets.directives.models import STARTING, Directive
from markets.directives.queries import in_force
from markets.facilities.heirs import heirs_of


@dataclass
class Directed:
    """What one holding is directed to do. `refuses_surplus` says that it has answered that it cannot come down."""

    newest: dict[str, Directive] = field(default_factory=dict)  # by kind
    refuses_surplus: bool = False

    def mw(self, kind: str) -> Decimal | None:
        """Return the MW of its newest directive of a kind, or None if it has none."""
        return self.newest[kind].mw or ZERO if kind in self.newest else None

    @property
    def called_at(self) -> datetime | None:
        """When it was told to start, if it has been."""
        calls = (each.called_at or each.start_at for each in self.newest.values() if each.kind in STARTING)
        return min(calls, default=None)


def directed_at(instant: datetime, present: Collection[int]) -> defaultdict[int, Directed]:
    """Return, by holding, the directives that are in force and that it had not yet said it cannot comply with.

    One to a holding that is not `present` counts for whoever has taken the asset over. A refusal to come down in a
    surplus stands for the rest of its hour, although dispatch ends the directive as soon as it has turned elsewhere.
    """
    rows = list(in_force(Directive, start_of(hour_of(instant)), instant).exclude(holding=None))
    heirs = heirs_of({each.holding_id or 0 for each in rows}.difference(present), local_date(instant))
    found: defaultdict[int, Directed] = defaultdict(Directed)
    for each in rows:
        pk = each.holding_id or 0
        directed = found[heirs[pk].pk if pk in heirs else pk]
        if each.is_refused(instant):
            directed.refuses_surplus |= each.kind == Directive.Kind.SURPLUS
        elif not each.is_over(instant):
            directed.newest[each.kind] = each
    return found
