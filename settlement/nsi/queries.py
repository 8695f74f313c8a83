from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from settlement.nsi.models import Instruction


def instructions(actor: Actor) -> QuerySet[Instruction]:
    """All for staff; for a participant, those in which it is the seller or the buyer."""
    rows = Instruction.objects.select_related(
        "source__participant__organisation", "source__asset", "sink__participant__organisation", "sink__asset"
    ).order_by("-id")
    if actor.is_staff:
        return rows
    if actor.organisation is None or not actor.roles:
        return rows.none()
    own = actor.organisation
    return rows.filter(Q(source__participant__organisation=own) | Q(sink__participant__organisation=own))


def in_force(hours: range) -> QuerySet[Instruction]:
    """The registered instructions that cover any of the hours, oldest first."""
    registered = Instruction.objects.filter(status=Instruction.Status.REGISTERED)
    return registered.filter(start_hour__lt=hours.stop, stop_hour__gt=hours.start).order_by("id")
