"""The register as credit reads it: each holding, and where the volumes of one that ends go."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet

from iso_core.intervals import ONE_DAY
from iso_core.remembering import remembered
from registration.applications.models import RegistrationUpdate
from registration.participants.models import Participant
from registration.participants.queries import Registered, register, register_rows
from registration.participants.rules import Days, joined
from settlement.credit.rules.shares import Stake, passed_on

_UNSAVED = -1  # the ID of a holding that a transfer would create


class Transfer(NamedTuple):
    """The IDs of the holding given up and of the participant that takes it, and that one's first day."""

    holding: int
    transferee: int
    first_day: date


class Holders:
    """Every holding by its ID, and in `lines` the stakes that follow from each span of an asset that changes hands.

    A line starts with the span's own stake.
    """

    def __init__(self, holdings: dict[int, Registered], transfers: list[Transfer]) -> None:
        self.holdings, self._transfers = holdings, transfers
        changing = {each.asset for each in holdings.values() if any(span.end for span in each.spans)}
        spans: defaultdict[str, dict[int, list[Days]]] = defaultdict(dict)
        for each in holdings.values():
            if each.asset in changing:
                spans[each.asset][each.id] = each.spans
        self.lines: list[list[Stake]] = []
        for own in spans.values():
            ids = {holdings[pk].participant_id: pk for pk in own}
            takers = {(pk, day): ids[to] for pk, to, day in transfers if pk in own and to in ids}
            self.lines += [list(passed_on(Stake(pk, span), own, takers)) for pk in own for span in own[pk]]
        self.taken_over = [each for first, *rest in self.lines for each in rest if each.holding != first.holding]

    def days_of_taking_over(self, participant_id: int, after: date) -> set[date]:
        """Return the later days on which a participant takes over an asset."""
        own = (each for each in self.taken_over if self.holdings[each.holding].participant_id == participant_id)
        return {each.days.start for each in own if each.days.start and each.days.start > after}

    def after(self, transfer: Transfer) -> "Holders":
        """Return the register as a transfer would leave it."""
        given, day = self.holdings[transfer.holding], transfer.first_day
        if not given.is_held_on(day):
            return self
        taken = next(
            (
                each
                for each in self.holdings.values()
                if (each.asset, each.participant_id) == (given.asset, transfer.transferee)
            ),
            replace(given, id=_UNSAVED, participant_id=transfer.transferee, spans=[]),
        )
        last_day = day - ONE_DAY
        begun = [span for span in given.spans if (span.start or date.min) <= last_day]
        changed = {
            given.id: replace(given, spans=[Days(span.start, min(span.end or last_day, last_day)) for span in begun]),
            taken.id: replace(taken, spans=joined([*taken.spans, Days(day, None)])),
        }
        return Holders(self.holdings | changed, [*self._transfers, transfer])


def _approved_transfers() -> QuerySet[RegistrationUpdate]:
    return RegistrationUpdate.objects.filter(change=RegistrationUpdate.Change.TRANSFER, state="approved")


def _running_on(holding: Registered, starts: list[date]) -> Registered:
    """Return a holding whose spans that end only because the meter files do run on, until one of `starts`."""
    if not holding.provisional_ends:
        return holding
    spans = [
        Days(span.start, min((day - ONE_DAY for day in starts if day > span.end), default=None))
        if span.end and span.end in holding.provisional_ends
        else span
        for span in holding.spans
    ]
    return replace(holding, spans=joined(spans))


def _read_holders() -> Holders:
    participants = dict(Participant.objects.values_list("organisation", "pk"))
    rows = _approved_transfers().order_by("moved_at", "pk").values_list("holding", "counterparty", "effective_date")
    transfers = [Transfer(pk, participants[to], day) for pk, to, day in rows if day]
    holdings = register().values()
    starts: defaultdict[str, list[date]] = defaultdict(list)
    for each in holdings:
        starts[each.asset] += [span.start for span in each.spans if span.start]
    return Holders({each.id: _running_on(each, starts[each.asset]) for each in holdings}, transfers)


def remembered_holders() -> Holders:
    """Return the register, which is read again only when it has changed."""
    return remembered("credit holders", [*register_rows(), _approved_transfers()], _read_holders)
