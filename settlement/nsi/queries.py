from collections import defaultdict

from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.money import format_rate
from registration.participants.models import Holding
from settlement.nsi.models import Instruction
from settlement.nsi.rules import highest_total_percent


def instructions(actor: Actor) -> QuerySet[Instruction]:
    """All for staff; for a participant, those in which it is the seller or the buyer."""
    rows = Instruction.objects.select_related(
        "source__participant__organisation", "source__asset", "sink__participant__organisation", "sink__asset"
    ).order_by("-id")
    if actor.is_staff:
        return rows
    if actor.organisation is None or not actor.roles:
        return rows.none()
    own = Holding.objects.filter(participant__organisation=actor.organisation)
    return rows.filter(Q(source__in=own) | Q(sink__in=own))


def in_force(hours: range) -> QuerySet[Instruction]:
    """The registered instructions that cover any of the hours, oldest first."""
    registered = Instruction.objects.filter(status=Instruction.Status.REGISTERED)
    return registered.filter(start_hour__lt=hours.stop, stop_hour__gt=hours.start).order_by("id")


def current_versions(actor: Actor) -> QuerySet[Instruction]:
    return instructions(actor).exclude(status=Instruction.Status.SUPERSEDED)


def oversold(source_ids: set[int], also: Instruction | None = None) -> list[str]:
    """A warning for each source of which percentage instructions take more than all. It is for the seller and staff."""
    registered = Instruction.objects.filter(status=Instruction.Status.REGISTERED, source__in=source_ids).exclude(
        percent=None
    )
    shares = defaultdict(list)
    for each in {
        *registered.select_related("source__participant", "source__asset"),
        *([also] if also and also.pk else []),
    }:
        if each.percent and each.hours and not (also and also.replaces_id == each.pk):
            shares[str(each.source)].append((each.hours, each.percent))
    return [
        f"Instructions take up to {format_rate(total)}% of {source}."
        for source, its_shares in sorted(shares.items())
        if (total := highest_total_percent(its_shares)) > 100
    ]
