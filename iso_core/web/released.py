"""Stand-ins for released names that the portal no longer uses."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from django.template.loader import render_to_string
from django_tables2 import A
from django_tables2.columns import BoundColumn
from django_tables2.rows import BoundRow

Widget = Mapping[str, Any]


def look_up(record: object, path: list[str]) -> Any:
    """Return the value at the end of `path`, or its label if it has choices. A path that leads nowhere gives None."""
    value = A("__".join(path)).resolve(record, quiet=True)
    if value is None:
        return None
    label = A("__".join([*path[:-1], f"get_{path[-1]}_display"])).resolve(record, quiet=True)
    return value if label is None else label


def cell_writer(column: BoundColumn) -> Callable[[BoundRow], Any]:
    """Return a function that gives a row's cell in `column`."""
    return lambda row: row.get_cell(column.name)


def _render_widget(template_name: str, widget: Widget) -> str:
    return render_to_string(template_name, {"widget": widget}).strip()


BY_TEMPLATE: dict[str, Callable[[Widget], str]] = {
    template: partial(_render_widget, template)
    for template in (f"django/forms/widgets/{name}.html" for name in ("text", "number", "date", "hidden", "select"))
}
