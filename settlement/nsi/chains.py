"""A chain is an instruction with all that it replaces or supersedes, and all that follow it. No two share an hour."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import QuerySet

from iso_core.db import lock
from iso_core.intervals import overlap
from settlement.nsi.models import Instruction


def lock_chains() -> None:
    """Wait for any other act that registers an instruction. Take this before an instruction's own lock or number."""
    lock("instructions")


def lock_rows(rows: QuerySet[Instruction]) -> list[Instruction]:
    """Lock some instructions, oldest first, and return them as they then stand."""
    return list(rows.order_by("id").select_for_update(no_key=True, of=["self"]))


def between_parties_of(instruction: Instruction) -> QuerySet[Instruction]:
    """Return every stored instruction that has this one's seller and buyer."""
    return Instruction.objects.filter(
        source__participant=instruction.source.participant_id, sink__participant=instruction.sink.participant_id
    )


def registered_in_chains(members: Iterable[Instruction]) -> QuerySet[Instruction]:
    """Return the registered instructions of the chains that `members`, of one seller and buyer, belong to."""
    if not (members := list(members)):
        return Instruction.objects.none()
    rows, links = between_parties_of(members[0]), defaultdict(set)
    for number, *others in rows.values_list("number", "replaces__number", "supersedes__number"):
        for other in filter(None, others):
            links[number].add(other)
            links[other].add(number)
    found: set[str] = set()
    reached = {each.number for each in members}
    while reached:
        found |= reached
        reached = {other for number in reached for other in links[number]} - found
    return rows.filter(number__in=found, status=Instruction.Status.REGISTERED).order_by("id")


def ended_by(replacement: Instruction) -> list[Instruction]:
    """Return what a replacement ends as it starts: the one that it names, and any of that chain in its hours."""
    if replacement.replaces is None:
        return []
    return [
        each
        for each in registered_in_chains([replacement.replaces]).exclude(pk=replacement.pk or 0)
        if overlap(each.hours, replacement.hours)
        or (each.pk == replacement.replaces_id and each.hours and replacement.start_hour < each.hours.stop)
    ]


def doubled_with(instruction: Instruction) -> list[Instruction]:
    """Return the others of a registered instruction's chain that net in its hours too. There should be none."""
    others = registered_in_chains([instruction]).exclude(pk=instruction.pk)
    return [each for each in others if overlap(each.hours, instruction.hours)]
