"""Changes to the register. They are parts of a case's operation, which authorises them and holds the transaction."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from itertools import chain, count

from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, local_date
from registration.participants.hooks import holding_ended, participant_terminated
from registration.participants.models import Asset, Holding, Participant
from registration.participants.opening import save_holdings
from registration.participants.rules import Days, joined


def _free_code(model: type[Participant | Asset], given: str, candidates: Iterable[str]) -> str:
    lock("loads")  # a load also gives out IDs
    if not given:
        return next(code for code in candidates if not model.objects.filter(code=code).exists())
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9+!-]{0,19}", given.upper()):
        raise Refusal(f"'{given}' cannot be an ID. Use up to 20 letters, digits, + and -.", code="bad_id")
    if model.objects.filter(code=given.upper()).exists():
        raise Conflict(f"The ID {given.upper()} is taken.")
    return given.upper()


def new_participant_code(name: str, given: str = "") -> str:
    stem = re.sub("[^A-Z0-9]", "", name.upper()).ljust(4, "X")
    return _free_code(Participant, given, chain([stem[:4]], (f"{stem[:3]}{n}" for n in count(1))))


def add_asset(
    actor: Actor,
    now: datetime,
    participant: Participant,
    first_day: date,
    *,
    name: str,
    direction: str,
    kind: str,
    code: str = "",
) -> Holding:
    code = _free_code(Asset, code, (f"{participant.code[:3]}{n}" for n in count(1)))
    asset = Asset.objects.create(code=code, name=name, direction=direction, kind=kind)
    return start_holding(actor, now, participant, asset, first_day)


def start_holding(actor: Actor, now: datetime, participant: Participant, asset: Asset, first_day: date) -> Holding:
    if participant.status == Participant.Status.TERMINATED or participant.last_date:
        raise Refusal(f"{participant} is leaving the pool, so it cannot take on an asset.", code="not_a_participant")
    holding, _ = Holding.objects.get_or_create(participant=participant, asset=asset)
    holding.status = Holding.Status.ACTIVE
    save_holdings([(holding, joined([*holding.spans, Days(first_day, None)]))])
    record(actor, now, "holding.started", f"{holding} is held from {first_day}", holding, participant.organisation)
    return holding


def end_holding(actor: Actor, now: datetime, holding: Holding, last_day: date) -> None:
    """End a holding, so that the asset is held up to and including `last_day`."""
    lock("loads")
    begun = [span for span in holding.spans if span.start is None or span.start <= last_day]
    kept = [Days(span.start, min(span.end or last_day, last_day)) for span in begun]
    if kept != holding.spans:
        save_holdings([(holding, kept)])
        record(
            actor,
            now,
            "holding.ended",
            f"{holding} is held until {last_day}",
            holding,
            holding.participant.organisation,
        )
        holding_ended(actor, now, holding, last_day)


def wind_up(actor: Actor, now: datetime, participant: Participant, last_day: date) -> None:
    """Retire every asset after `last_day`."""
    change(participant, last_date=min(last_day, participant.last_date or last_day))
    for holding in participant.holdings.select_related("asset"):
        end_holding(actor, now, holding, last_day)


def set_standing(actor: Actor, now: datetime, participant: Participant, status: Participant.Status, under: str) -> None:
    """Suspend, reinstate or terminate under a case's number. It stays suspended until every such case has let go.

    A terminated participant stays liable, and keeps its statements (201.1(10)). It neither has nor is an agent.
    """
    today = local_date(now)
    participant.refresh_from_db(from_queryset=Participant.objects.select_for_update(no_key=True))
    if participant.status == Participant.Status.TERMINATED:
        raise Conflict(f"{participant} is already terminated, and must apply again to return.", rule="201.1(11)")
    holds = [each for each in participant.suspended_under if each != under and status != Participant.Status.TERMINATED]
    holds += [under] if status == Participant.Status.SUSPENDED else []
    status = Participant.Status.SUSPENDED if holds else status
    changes = change(participant, status=status, suspended_under=holds)
    record(
        actor, now, "participant.changed", f"{participant} is {status}", participant, participant.organisation, changes
    )
    if status == Participant.Status.TERMINATED:
        wind_up(actor, now, participant, today)
        lasting = Q(end_date=None) | Q(end_date__gte=today)
        is_party = Q(principal=participant.organisation) | Q(agent=participant.organisation)
        Delegation.objects.filter(lasting, is_party).update(end_date=today - ONE_DAY)
        participant_terminated(actor, now, participant)
