"""Finding stored instructions that net more, or fewer, hours than were agreed."""

from itertools import groupby, pairwise
from operator import attrgetter

from iso_core.intervals import describe_hours, overlap
from settlement.nsi.chains import between_parties_of, doubled_with
from settlement.nsi.models import Instruction
from settlement.nsi.rules import without

Status = Instruction.Status


def doubts() -> list[str]:
    """Return a sentence for each stretch of hours that staff should check, with how to put it right."""
    return [*_doubled(), *_lost_to_loads()]


def _doubled() -> list[str]:
    replacing = Instruction.objects.exclude(replaces=None)
    numbers = {number for pair in replacing.values_list("number", "replaces__number") for number in pair}
    return [
        f"{earlier} and {later} both net {describe_hours(overlap(earlier.hours, later.hours))}, though they are one "
        "deal. Cancel the one that was replaced, and load any hours that it should keep."
        for later in Instruction.objects.filter(status=Status.REGISTERED, number__in=numbers).order_by("id")
        for earlier in doubled_with(later)
        if earlier.pk < later.pk
    ]


def _lost_to_loads() -> list[str]:
    """Return the doubts about versions that were superseded on their name alone, which nothing records superseding."""
    unexplained = Instruction.objects.filter(status=Status.SUPERSEDED, superseded_by=None)
    ids = set(unexplained.values_list("pk", flat=True))
    rows = Instruction.objects.filter(number__in=unexplained.values("number")).order_by("number", "id")
    found = []
    for _, versions in groupby(rows, attrgetter("number")):
        for old, new in pairwise(versions):
            if old.pk not in ids:
                continue
            if not overlap(old.hours, new.agreed):
                found += [
                    f"{old} ({_terms(old)}) lost {describe_hours(hours)} to a load for other hours. "
                    "If they were agreed, load a row for them."
                    for hours in _uncovered(old, old.hours)
                ]
            if new.status == Status.REGISTERED and new.deregistered_hour == old.deregistered_hour:
                found += [
                    f"{new} ({_terms(new)}) does not net {describe_hours(hours)}, because it took over an earlier "
                    "de-registration. If they were agreed, cancel it and load its row from another file."
                    for hours in _uncovered(new, new.deregistered)
                ]
    return found


def _uncovered(instruction: Instruction, hours: range) -> list[range]:
    """Return the hours for which no registered instruction has this one's name and parties, or replaces it."""
    registered = between_parties_of(instruction).filter(status=Status.REGISTERED)
    others = registered.filter(name=instruction.name) | registered.filter(replaces__number=instruction.number)
    return without(hours, [each.hours for each in others])


def _terms(instruction: Instruction) -> str:
    return f"{instruction.source} to {instruction.sink}, {instruction.quantity}"
