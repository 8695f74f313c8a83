"""Storing loaded rows, each as a new instruction or as the new version of those with its name, parties and hours."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

from iso_core.audit.operations import change
from iso_core.db import copy_objects
from iso_core.files import Problems
from iso_core.intervals import describe_hour, describe_hours, hour_of, overlap
from iso_core.loads.kinds import Loading, Outcome
from registration.participants.models import Participant
from settlement.nsi.chains import registered_in_chains
from settlement.nsi.models import Instruction
from settlement.nsi.records import announce, give_numbers, held_until, part_of
from settlement.nsi.rules import hours_kept, without

Status = Instruction.Status


@dataclass
class Entry:
    """One row of a file: its unsaved instruction, the stored ones of its name and parties, and those it supersedes."""

    row: int
    new: Instruction
    namesakes: list[Instruction]
    superseded: list[Instruction] = field(default_factory=list)

    def twins(self, status: str) -> list[Instruction]:
        """Return the namesakes with a status whose terms are exactly the row's."""
        return [each for each in self.namesakes if each.status == status and each.terms == self.new.terms]

    def registered_in(self, hours: range) -> list[Instruction]:
        """Return the namesakes that are in force in any of the hours."""
        return [each for each in self.namesakes if each.status == Status.REGISTERED and overlap(each.hours, hours)]

    def ended_since(self, version: Instruction) -> int | None:
        """Return the first of the row's hours from which `version`, or a later one, was and remains de-registered."""
        since = [each for each in self.namesakes if each.pk >= version.pk and each.status != Status.CANCELLED]
        ends = [each.hours.stop for each in since if overlap(each.deregistered, self.new.agreed)]
        running = [each.hours[1:] for each in self.registered_in(self.new.agreed)]
        return min((end for end in ends if not any(end in hours for hours in running)), default=None)


@dataclass
class Versions:
    """The work of storing one file. It notes what it does in `outcome`, and what it cannot do in `problems`."""

    loading: Loading
    outcome: Outcome
    problems: Problems

    def store(self, entries: list[Entry]) -> list[Instruction]:
        """Store the rows that change something, and return their instructions. A refusal must be rolled back."""
        changed = [entry for entry in entries if self._plan(entry)]
        successors: dict[Instruction, list[Entry]] = {}
        for entry in changed:
            for old in entry.superseded:
                successors.setdefault(old, []).append(entry)
            free = [old.number for old in entry.superseded if len(successors[old]) == 1]
            entry.new.number = free[0] if free else ""
        for old in successors:
            change(old, status=Status.SUPERSEDED)
        new = [entry.new for entry in changed]
        give_numbers(new)
        copy_objects(new)
        for old, its_entries in successors.items():
            self._supersede(old, its_entries)
        for entry in changed:
            self._check_chain(entry)
            if entry.namesakes and not entry.superseded:
                announce(self.loading.actor, self.loading.now, entry.new, "registered", "registered by the ISO")
        self.problems.refuse_if_any()
        return new

    def _plan(self, entry: Entry) -> bool:
        """Work out what a row supersedes, count it, and return whether it needs storing."""
        new = entry.new
        if self._is_repeat(entry):
            self.outcome.unchanged += 1
            return False
        entry.superseded = entry.registered_in(new.hours)
        self._weigh_deregistrations(entry)
        if not entry.superseded:
            self.outcome.added += 1
            return True
        self.outcome.replaced += 1
        self.outcome.example(new.name, " and ".join(map(_in_words, entry.superseded)), _in_words(new))
        return True

    def _is_repeat(self, entry: Entry) -> bool:
        """Return whether a row says nothing new. One that restores earlier terms is given their de-registration."""
        new = entry.new
        if twins := entry.twins(Status.REGISTERED):
            if all(each.deregistered_hour for each in twins):
                self._warn(entry, f"{twins[-1]} stays de-registered from {describe_hour(twins[-1].hours.stop)}.")
            return True
        if cancelled := entry.twins(Status.CANCELLED):
            if any(each.load and each.load.sha256 == self._sha256 for each in cancelled):
                self._warn(entry, f"{cancelled[-1]} stays cancelled. To register it again, load it from another file.")
                return True
            self._warn(entry, f"{cancelled[-1]} was cancelled, and this registers it again.")
        if (twins := entry.twins(Status.SUPERSEDED)) and (end := entry.ended_since(twins[-1])):
            new.deregistered_hour = end
            self._warn(entry, f"{new.name} stays de-registered from {describe_hour(end)}.")
        return not new.hours

    def _weigh_deregistrations(self, entry: Entry) -> None:
        """Warn of de-registered hours that a row registers afresh, but respect a transfer or a suspension."""
        new = entry.new
        for old in entry.namesakes:
            if old.status != Status.REGISTERED or not overlap(old.deregistered, new.hours):
                continue
            if (end := held_until(new, old.hours.stop)) < new.hours.stop:
                new.deregistered_hour = end
            if not (again := overlap(old.deregistered, new.hours)):
                continue
            was = f"{old} was de-registered from {describe_hour(old.hours.stop)}"
            self._warn(entry, f"{was}, and this registers {describe_hours(again)} afresh.")
            for party in (old.source.participant, old.sink.participant):
                if party.status == Participant.Status.SUSPENDED and again[-1] > hour_of(self.loading.now):
                    self.problems.add(entry.row, "name", new.name, f"{was}, and {party} is suspended (103.5(6))")

    def _supersede(self, old: Instruction, entries: list[Entry]) -> None:
        """Keep the hours of a superseded instruction that its rows leave standing, and tell both parties."""
        loading, new = self.loading, [entry.new for entry in entries]
        covered = [each.agreed for each in new]
        standing = hours_kept(old.hours, covered, hour_of(loading.now))
        kept = [part_of(old, hours, loading.now) for hours in standing]
        give_numbers(kept)
        for part in kept:
            part.load, part.replaces = loading.load, old
            part.save()
        for each in new:
            each.supersedes.add(old)
        notes = [f"{each.number} is now {_in_words(each)}." for each in new]
        stays = [f"{describe_hours(part.hours)} stays as it was, under {part.number}." for part in kept]
        rows = ", ".join(str(entry.row) for entry in entries)
        self.outcome.side_effects.append(
            " ".join([f"Row {rows} supersedes {old} ({_in_words(old)}), and both parties are told.", *stays])
        )
        for hours in without(old.hours, [*covered, *standing]):
            notes.append(f"{describe_hours(hours)} is no longer covered.")
            self._warn(entries[0], f"{old} no longer covers {describe_hours(hours)}. To keep that, give it a row.")
        announce(loading.actor, loading.now, old, "superseded", "superseded by the ISO", " ".join([*notes, *stays]))

    def _check_chain(self, entry: Entry) -> None:
        """Note as a fault any hour that a stored row shares with a replacement, or a predecessor, of another name."""
        related = [each for each in entry.namesakes if overlap(each.agreed, entry.new.agreed)]
        for other in registered_in_chains(related).exclude(name=entry.new.name):
            if both := overlap(other.hours, entry.new.hours):
                cause = (
                    f"{describe_hours(both)} would net twice, because {other} is the same deal in those hours. "
                    "Leave them out, or load them under that name"
                )
                self.problems.add(entry.row, "name", entry.new.name, cause)

    def _warn(self, entry: Entry, warning: str) -> None:
        self.outcome.warnings.append(f"Row {entry.row}: {warning}")

    @cached_property
    def _sha256(self) -> str:
        with self.loading.source.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


def _in_words(instruction: Instruction) -> str:
    return (
        f"{instruction.source.asset.code} to {instruction.sink.asset.code}, {instruction.quantity}, {instruction.span}"
    )
