from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.whose import owned_by
from iso_core.db import covering
from iso_core.errors import Refusal
from iso_core.remembering import Rows
from registration.participants.models import Asset, Holding, Participant, Tenure
from registration.participants.rules import Days

PARTICIPANTS = owned_by("organisation")
HOLDINGS = owned_by("participant__organisation")


def participants(actor: Actor) -> QuerySet[Participant]:
    return PARTICIPANTS.visible(actor, Participant.objects.select_related("organisation").order_by("code"))


def holdings(actor: Actor) -> QuerySet[Holding]:
    rows = Holding.objects.select_related("participant__organisation", "asset").prefetch_related("tenures")
    return HOLDINGS.visible(actor, rows.order_by("participant__code", "asset__code"))


def with_status(rows: QuerySet[Holding], day: date) -> QuerySet[Any]:
    """Return the holdings, each with its status on a day as `current_status`, which saves a query for each."""
    return rows.annotate(current_status=Holding.status_on(day))  # type: ignore[no-redef]


def registered_participants() -> QuerySet[Participant]:
    """Return every participant but the terminated."""
    return Participant.objects.select_related("organisation").exclude(status=Participant.Status.TERMINATED)


def is_registered(actor: Actor) -> bool:
    return registered_participants().filter(organisation=actor.organisation).exists()


def own_participant(actor: Actor) -> Participant:
    """Return the registration of the organisation acted for, or refuse if it has none, or it has ended."""
    found = registered_participants().filter(organisation=actor.organisation).first()
    if found is None:
        raise Refusal(
            "This is for registered pool participants. Apply first.", code="not_a_participant", rule="201.1(2)"
        )
    return found


def public_participants() -> QuerySet[Participant]:
    """Return every participant. The list is for anyone, so show only IDs, names and statuses from it (201.1(6))."""
    return Participant.objects.select_related("organisation").order_by("code")


def public_holdings() -> QuerySet[Holding]:
    return holdings(Actor.system("Public register"))


def held_between(first_day: date, last_day: date) -> Exists:
    """Return a filter for holdings that are held on any of the days."""
    return Exists(Tenure.objects.filter(covering(first_day, last_day), holding=OuterRef("pk")))


def spans_of(holding_ids: Iterable[int]) -> defaultdict[int, list[Days]]:
    """Return when each of some holdings is held."""
    spans = defaultdict(list)
    for tenure in Tenure.objects.filter(holding__in=set(holding_ids)):
        spans[tenure.holding_id].append(tenure.days)
    return spans


@dataclass(frozen=True, slots=True)
class Registered:
    """A holding as plain values, for work on thousands at a time."""

    id: int
    participant_id: int
    participant: str
    asset: str
    direction: str
    kind: str
    status: str
    spans: list[Days]
    provisional_ends: list[date] = field(default_factory=list)

    @property
    def is_metered(self) -> bool:
        return self.kind != Asset.Kind.FORWARD

    def is_held_on(self, day: date) -> bool:
        return any(span.includes(day) for span in self.spans)

    def given_up_before(self, day: date) -> date | None:
        """Return the last day held, if a case or an asset list ended the holding before `day` and it is still over."""
        begun = [span for span in self.spans if (span.start or date.min) <= day]
        end = begun[-1].end if begun else None
        return end if end and end < day and end not in self.provisional_ends else None


def register_rows() -> list[Rows]:
    """Return all that `register` reads."""
    return [model.objects.all() for model in (Participant, Asset, Holding, Tenure)]


def register() -> dict[tuple[str, str], Registered]:
    """Return every holding, by participant ID and asset ID and in that order."""
    spans = defaultdict(list)
    for holding_id, start, end in Tenure.objects.values_list("holding_id", "start_date", "end_date"):
        spans[holding_id].append(Days(start, end))
    rows = Holding.objects.order_by("participant__code", "asset__code").values_list(
        "id",
        "participant_id",
        "participant__code",
        "asset__code",
        "asset__direction",
        "asset__kind",
        "status",
        "provisional_ends",
    )
    return {(row[2], row[3]): Registered(*row[:7], spans[row[0]], row[7]) for row in rows}
