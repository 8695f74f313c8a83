"""What the reader noticed about a file, apart from its values."""

from dataclasses import dataclass, field
from typing import TypedDict


class Heading(TypedDict):
    """A heading, the first values under it, and the column that it was taken for, or ""."""

    text: str
    samples: list[str]
    column: str


class Header(TypedDict):
    """A file's header row, and what a person needs to say which column is which.

    `names` are the columns that can be chosen, and `needs` has the required ones of each layout.
    """

    row: int
    headings: list[Heading]
    names: list[str]
    needs: list[list[str]]


@dataclass
class Notes:
    """The reader fills this in as it goes, and a load adds it to its outcome, so no loader has to.

    `chosen` has the heading for each column that a person's choice changed, or "" for one that is to be left unread.
    """

    warnings: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    header: Header | None = None
    chosen: dict[str, str] = field(default_factory=dict)
    is_remembered: bool = False  # the choice was made for an earlier file
    needs_choice: bool = False  # the headings do not show which column is which

    def warn(self, warning: str) -> None:
        """Add a warning to the outcome of the load, once."""
        if warning not in self.warnings:
            self.warnings.append(warning)

    def clear(self) -> None:
        """Forget any earlier reading of the file."""
        vars(self).update(vars(Notes()))
