"""What an action is done to. Its key is the one parameter in the action's address."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import Http404

from iso_core.accounts.actors import Actor
from iso_core.accounts.whose import Whose


@dataclass(frozen=True)
class Row:
    """One of `rows`, found by `field`, and given to the operation as `keyword`.

    A row that `whose` hides from the actor is not found. Its owners are also the action's, unless that names others.
    """

    rows: Callable[[Actor], QuerySet[Any]]
    whose: Whose | None
    keyword: str = "row"
    field: str = "pk"

    def find(self, actor: Actor, key: object) -> Any:
        """Return the row with that key, or raise `Http404` if the actor cannot see one."""
        rows = self.whose.visible(actor, self.rows(actor)) if self.whose else self.rows(actor)
        if "\0" in str(key) or (found := rows.filter(**{self.field: key}).first()) is None:
            raise Http404
        return found

    def key_of(self, row: Any) -> str:
        return str(getattr(row, self.field))


@dataclass(frozen=True)
class Value:
    """Something that is not stored and belongs to nobody, such as a settlement period. `read` makes it from text."""

    keyword: str
    read: Callable[[str], Any]
    whose = None

    def find(self, actor: Actor, key: object) -> Any:
        return self.read(str(key))

    def key_of(self, value: Any) -> str:
        return str(value)


# As an action's `on`, this stands for a row of whichever desk the action is put on.
EACH_ROW = Row(lambda actor: QuerySet(), None)
