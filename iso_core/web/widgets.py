"""Django's commonest widgets, written without templates, which take a tenth of a second over a grid or a long list."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from django.utils.html import conditional_escape

Widget = Mapping[str, Any]


def _attributes(attrs: Mapping[str, Any]) -> str:
    return "".join(
        f" {name}" if value is True else f' {name}="{conditional_escape(value)}"'
        for name, value in attrs.items()
        if value is not False
    )


def _input(widget: Widget) -> str:
    value = "" if widget["value"] is None else f' value="{escape(str(widget["value"]))}"'
    return f'<input type="{widget["type"]}" name="{escape(widget["name"])}"{value}{_attributes(widget["attrs"])}>'


def _select(widget: Widget) -> str:
    parts = []
    for group, options, _ in widget["optgroups"]:
        listed = "".join(
            f'<option value="{escape(str(each["value"]))}"{_attributes(each["attrs"])}>'
            f"{conditional_escape(each['label'])}</option>"
            for each in options
        )
        parts.append(f'<optgroup label="{conditional_escape(group)}">{listed}</optgroup>' if group else listed)
    return f'<select name="{escape(widget["name"])}"{_attributes(widget["attrs"])}>{"".join(parts)}</select>'


BY_TEMPLATE: dict[str, Callable[[Widget], str]] = {
    **{f"django/forms/widgets/{name}.html": _input for name in ("text", "number", "date", "hidden")},
    "django/forms/widgets/select.html": _select,
}
