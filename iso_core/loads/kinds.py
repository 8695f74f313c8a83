"""The kinds of file that can be loaded, and what a loader is given and gives back."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import STAFF, Role
from iso_core.errors import Refusal
from iso_core.loads.models import Load, choice_in_words
from iso_core.registry import Registry

if TYPE_CHECKING:
    from iso_core.files import ReadOptions, Source

MAX_EXAMPLES = 20


@dataclass(frozen=True)
class Kind:
    """`loader` is the dotted path of a function from `Loading` to `Outcome`, imported only when a file arrives."""

    name: str
    title: str
    layout: str
    roles: tuple[Role, ...]
    loader: str
    may_need_approval: bool = False  # its loader sometimes calls `Actor.require_second_person`
    readers: tuple[Role, ...] = STAFF  # who may see what such a file did, or why it was refused
    template: tuple[str, ...] = ()  # the headings of an empty file that can be downloaded and filled in
    template_rows: str = ""  # the dotted path of a function from `now` to rows with which the template starts
    group: str = "Files"  # its heading in the upload page's list
    next_step: tuple[str, str] = ("Start a run", "runs:new")  # the label and URL name of the button after a load
    is_live: bool = False  # dispatch reads it and no run does, so it waits only for files of its own kind
    asks: tuple[str, ...] = ()  # which of the upload page's `date`, `register_missing` and `reason` it uses

    @property
    def headings(self) -> tuple[str, ...]:
        """The headings of its template: those that it gives, or else a plain list of names in its `layout`."""
        lists = re.findall(r"(?:^|; or )(\w+(?:, \w+)+)(?=;|$)", self.layout)
        return self.template or (tuple(lists[0].split(", ")) if lists else ())


KINDS: Registry[Kind] = Registry("kind of file")


def register_kind(kind: Kind) -> None:
    KINDS[kind.name] = kind


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise Refusal(f"'{name}' is not a kind of file. The kinds are {', '.join(KINDS)}.", code="unknown_kind")
    return KINDS[name]


@dataclass(frozen=True)
class Loading:
    """One file on its way in. `batch` is scratch space shared by the files that are loaded together."""

    actor: Actor
    now: datetime
    load: Load
    source: "Source"
    options: "ReadOptions"
    register_missing: bool
    batch: dict[str, Any]
    is_preview: bool = False  # all that it stores will be undone, so it needs nobody's approval
    reason: str = ""  # why it replaces what is stored, for the kinds whose corrections are published
    received_at: datetime | None = None  # when it was uploaded, if it is stored later


@dataclass
class Outcome:
    """What a file changed, counted in `noun`s. `side_effects` lists changes to other things, such as registrations.

    `totals` are control totals, each a label and a figure, to set against those of the system that wrote the file.
    The load itself fills in the last three fields, and adds the reader's warnings.
    """

    noun: str
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    span: str = ""
    examples: list[str] = field(default_factory=list)
    side_effects: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    totals: list[tuple[str, str]] = field(default_factory=list)
    unused_columns: list[str] = field(default_factory=list)
    chosen_columns: dict[str, str] = field(default_factory=dict)
    columns_remembered: bool = False

    @property
    def choice(self) -> str:
        """The columns that a person chose, in a sentence, or "" if the headings were enough."""
        how = "remembered from an earlier file" if self.columns_remembered else "chosen"
        return f"Columns as {how}: {choice_in_words(self.chosen_columns)}." if self.chosen_columns else ""

    @property
    def changes_something(self) -> bool:
        return bool(self.added or self.replaced or self.side_effects)

    @property
    def summary(self) -> str:
        counts = f"{self.added:,} new, {self.replaced:,} changed and {self.unchanged:,} unchanged {self.noun}s"
        return f"{counts}, {self.span}" if self.span else counts

    def tally(self, what: str, before: object | None, after: object) -> bool:
        """Count one item against its stored value (None if it has none), and say whether it needs storing."""
        if before == after:
            self.unchanged += 1
            return False
        if before is None:
            self.added += 1
        else:
            self.replaced += 1
            self.example(what, before, after)
        return True

    def example(self, what: str, before: object, after: object) -> None:
        if len(self.examples) < MAX_EXAMPLES:
            self.examples.append(f"{what}: {before} → {after}")
