"""The base of an action's form. It serves both a page and the API, and its fields are the operation's keywords."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from django import forms

from iso_core.accounts.actors import Actor


class ActionForm(forms.Form):
    """A form that knows who is acting, and on which `row`, if any. `case` is another name for the row.

    A form whose `clean` turns some fields into another keyword says so in `combines`, as {keyword: its fields}. The
    fields `note` and `documents` come last unless `field_order` places them.
    """

    combines: ClassVar[Mapping[str, tuple[str, ...]]] = {}

    def __init__(self, *args: Any, actor: Actor, row: Any = None, case: Any = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.actor = actor
        self.row = self.case = case if row is None else row
        for name in ("note", "documents"):
            if name in self.fields and name not in (self.field_order or ()):
                self.fields[name] = self.fields.pop(name)
        self.prepare()

    def prepare(self) -> None:
        """Set the choices and initial values that depend on `self.actor` and `self.row`."""

    def offer(self, name: str, rows: Iterable[tuple[object, str, object]]) -> None:
        """Fill a `Pick` with (key, label, what the operation is given)."""
        field = self.fields[name]
        assert isinstance(field, Pick)
        rows = list(rows)
        field.choices = [
            *([] if len(rows) == 1 and field.required else [("", "")]),
            *((str(key), label) for key, label, _ in rows),
        ]
        field.values = {str(key): value for key, _, value in rows}

    def start_from(self, row: object, *names: str) -> None:
        """Fill in the named fields, or all of them, from a row's attributes."""
        self.initial.update({name: getattr(row, name) for name in names or self.fields if hasattr(row, name)})


class Pick(forms.ChoiceField):
    """One of some stored things, which `ActionForm.offer` lists."""

    values: dict[str, object]

    def clean(self, value: Any) -> object:
        return self.values.get(super().clean(value))


def keywords_of(form: type[forms.Form]) -> set[str]:
    """Return the names that a valid form gives to its operation."""
    combined = {keyword: fields for base in form.__mro__ for keyword, fields in vars(base).get("combines", {}).items()}
    return (form.base_fields.keys() - {name for fields in combined.values() for name in fields}) | combined.keys()
