"""Stand-ins for released names that the portal no longer uses."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Model
from django.http import HttpResponse, HttpResponseNotAllowed, HttpResponseRedirect
from django.shortcuts import render
from django.template.loader import render_to_string
from django_tables2 import A
from django_tables2.columns import BoundColumn
from django_tables2.rows import BoundRow

from iso_core.errors import Forbidden, Refusal
from iso_core.web.access import Request
from iso_core.web.links import address
from iso_core.words import some_of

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


def form_page(
    request: Request,
    form_class: Callable[..., forms.BaseForm],
    act: Callable[[dict[str, Any]], HttpResponse],
    *,
    title: str,
    submit: str = "Save",
    intro: str = "",
    cancel: str | Model = "",
    danger: bool = False,
    crumbs: Sequence[tuple[object, str | Model]] = (),
    template: str = "ui/form_page.html",
    context: Mapping[str, object] | None = None,
    **form_options: Any,
) -> HttpResponse:
    """Show a form, and give its cleaned data to `act`. A refusal is shown on the form, which keeps what was typed.

    Keywords that are not named here, such as `initial`, go to the form.
    """
    posted = request.method == "POST"
    form = form_class(request.POST if posted else None, request.FILES if posted else None, **form_options)
    refused = None
    if posted and form.is_valid():
        try:
            return act(form.cleaned_data)
        except Refusal as refusal:
            refused = refusal
    page = {"title": title, "intro": intro, "crumbs": crumbs, "submit": submit, "cancel": cancel, "danger": danger}
    return render(
        request,
        template,
        {**page, "form": form, "refused": refused, **(context or {})},
        status=403 if isinstance(refused, Forbidden) else 200,
    )


def button_action(request: Request, act: Callable[[], object], *, back: str | Model, message: str = "") -> HttpResponse:
    """Answer a `post_button`: do `act`, then go back with `message` or the refusal. A response from `act` wins."""
    if request.method != "POST":
        return HttpResponseNotAllowed(["POST"])
    try:
        outcome = act()
    except Forbidden:
        raise
    except Refusal as refusal:
        messages.error(request, f"{refusal.headline} {some_of(refusal.details, joiner=' ')}".strip())
        return HttpResponseRedirect(address(back))
    if isinstance(outcome, HttpResponse):
        return outcome
    if message:
        messages.success(request, message)
    return HttpResponseRedirect(address(back))
