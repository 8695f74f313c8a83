"""A table's cells, as django-tables2 gives them, but with each column examined once and not again for every row."""

from collections.abc import Callable
from typing import Any

from django.db.models import Model
from django_tables2 import utils
from django_tables2.columns import BoundColumn
from django_tables2.rows import BoundRow


def look_up(record: object, path: list[str]) -> Any:
    """A field with choices gives its label, and a path that leads nowhere gives None."""
    found: Any = record
    for name in path:
        owner = found
        found = owner.get(name) if isinstance(owner, dict) else getattr(owner, name, None)
        if found is None:
            return None
        found = found() if callable(found) else found
    return getattr(owner, f"get_{name}_display", lambda: found)() if isinstance(owner, Model) else found


def cell_writer(column: BoundColumn) -> Callable[[BoundRow], Any]:
    path, default, render, link = str(column.accessor).split("__"), column.default, column.render, column.link
    names, takes_any = utils.signature(render)
    fixed = {"column": column.column, "bound_column": column}

    def write(row: BoundRow) -> Any:
        value = look_up(row.record, path)
        if value in column.column.empty_values:
            return default
        given = {"value": value, "record": row.record, "bound_row": row, "table": row.table, **fixed}
        content = render(**(given if takes_any else {name: given[name] for name in names}))
        return link(content, **given) if link else content

    return write
