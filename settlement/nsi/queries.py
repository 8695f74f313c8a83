from collections import defaultdict

from django.db.models import Exists, OuterRef, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.whose import owned_by
from iso_core.audit.models import AuditEntry
from iso_core.money import format_rate
from settlement.nsi.chains import ended_by
from settlement.nsi.models import Instruction
from settlement.nsi.rules import highest_total_percent

INSTRUCTIONS = owned_by("source__participant__organisation", "sink__participant__organisation")


def instructions(actor: Actor) -> QuerySet[Instruction]:
    """Return every instruction to staff, and to a participant those in which it is the seller or the buyer."""
    rows = Instruction.objects.select_related(
        "source__participant__organisation", "source__asset", "sink__participant__organisation", "sink__asset"
    )
    return INSTRUCTIONS.visible(actor, rows.order_by("-id"))


def is_proposed_by(actor: Actor, instruction: Instruction) -> bool:
    """Return whether the audit trail has this person as the one who submitted it, for whichever organisation."""
    entries = AuditEntry.objects.filter(subject_type="nsi.instruction", subject_id=str(instruction.pk))
    return actor.is_one_of(*entries.filter(action="instruction.proposed").values_list("user", flat=True))


def in_force(hours: range) -> QuerySet[Instruction]:
    """Return the registered instructions that cover any of the hours, oldest first."""
    registered = Instruction.objects.filter(status=Instruction.Status.REGISTERED)
    return registered.filter(start_hour__lt=hours.stop, stop_hour__gt=hours.start).order_by("id")


def current_versions(actor: Actor) -> QuerySet[Instruction]:
    """Return the instructions that the actor can see, each in the newest version that has its number."""
    newer = Instruction.objects.filter(number=OuterRef("number"), pk__gt=OuterRef("pk"))
    return instructions(actor).filter(~Exists(newer))


def oversold(source_ids: set[int], also: Instruction | None = None) -> list[str]:
    """Return a warning, for the seller and staff, of each source of which instructions take more than 100%."""
    registered = Instruction.objects.filter(status=Instruction.Status.REGISTERED, source__in=source_ids).exclude(
        percent=None
    )
    shares, ending = defaultdict(list), ended_by(also) if also else []
    for each in {
        *registered.select_related("source__participant", "source__asset"),
        *([also] if also and also.pk else []),
    }:
        if each.percent and each.hours and each not in ending:
            shares[str(each.source)].append((each.hours, each.percent))
    return [
        f"Instructions take up to {format_rate(total)}% of {source}."
        for source, its_shares in sorted(shares.items())
        if (total := highest_total_percent(its_shares)) > 100
    ]
