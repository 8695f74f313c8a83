from datetime import date
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import Whose, owned_by
from iso_core.errors import Refusal
from markets.facilities.models import Facility
from registration.participants.models import Holding, Participant
from registration.participants.queries import held_between

M = TypeVar("M", bound=Model)
# The smallest source asset that must offer, report its outages, and take a wind and solar limit.
SMALLEST_MW = 5

HOLDER = "holding__participant__organisation"
HELD = owned_by(HOLDER, through="holding")  # facts about an asset, which an agent of either scope reads
# What an asset offers in the markets, and is told to do.
TRADED = owned_by(HOLDER, scopes=[Role.TRADING], through="holding")


def held_rows(actor: Actor, rows: QuerySet[M], whose: Whose = HELD) -> QuerySet[M]:
    """Return those of some rows with a `holding` that the actor may read, newest first."""
    related = whose.visible(actor, rows.select_related("holding__participant__organisation", "holding__asset"))
    return related.order_by("-pk")


def facilities(actor: Actor) -> QuerySet[Facility]:
    return held_rows(actor, Facility.objects.all()).order_by("holding__asset__code")


def operating_on(day: date, last_day: date | None = None) -> QuerySet[Facility]:
    """Return the facilities that are active and in good standing on a day, in the order that settles ties.

    With `last_day`, it returns those that are so on any day up to that one.
    """
    held = Holding.objects.filter(
        held_between(day, last_day or day), status=Holding.Status.ACTIVE, participant__status=Participant.Status.ACTIVE
    )
    rows = Facility.objects.filter(holding__in=held).select_related(
        "holding__participant__organisation", "holding__asset"
    )
    return rows.order_by("holding__asset__code", "holding__participant__code")


def facility_of(holding: Holding) -> Facility:
    found = Facility.objects.filter(holding=holding).first()
    if found is None:
        raise Refusal(
            f"{holding.asset} has no maximum capability on record. Ask the ISO to enter it.", code="no_capability"
        )
    return found


def standing_faults(holding: Holding, day: date) -> list[str]:
    """Why a holding cannot take part in the markets on a day."""
    participant: Any = Participant.objects.values_list("status", flat=True).get(pk=holding.participant_id)
    faults = {
        f"{holding.participant} is {participant}, so it cannot submit (201.1).": participant != "active",
        f"{holding.asset} is not an active asset of {holding.participant} on {day} (203.1(2)(1)).": (
            holding.status != Holding.Status.ACTIVE or not any(span.includes(day) for span in holding.spans)
        ),
    }
    return [fault for fault, applies in faults.items() if applies]
