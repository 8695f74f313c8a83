"""One look for every form, and how a page goes on once something is done."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Model
from django.forms.renderers import TemplatesSetting
from django.http import HttpResponse, HttpResponseNotAllowed, HttpResponseRedirect
from django.shortcuts import render

from iso_core.errors import Forbidden, Refusal
from iso_core.web.access import Request
from iso_core.web.links import address
from iso_core.words import some_of

# The browser's own pickers, each with the only format that it reads.
_PICKERS = {
    forms.DateInput: ("date", "%Y-%m-%d"),
    forms.DateTimeInput: ("datetime-local", "%Y-%m-%dT%H:%M"),
    forms.TimeInput: ("time", "%H:%M"),
}


class BoundField(forms.BoundField):
    def as_widget(self, widget: Any = None, attrs: Any = None, only_initial: bool = False) -> Any:
        widget = widget or self.field.widget
        if type(widget) in _PICKERS:
            widget.input_type, widget.format = _PICKERS[type(widget)]
        return super().as_widget(widget, attrs, only_initial)


class Renderer(TemplatesSetting):
    form_template_name = "ui/form.html"
    field_template_name = "ui/field.html"
    bound_field_class = BoundField

    def render(self, template_name: str, context: dict[str, Any], request: Any = None) -> str:
        """Return the rendered template. The override only keeps a released name."""
        return super().render(template_name, context, request)


def done(request: Request, to: str | Model, message: str = "") -> HttpResponse:
    """Go on to a URL name, an address or a row's own page, and say there what was done."""
    if message:
        messages.success(request, message)
    return HttpResponseRedirect(address(to))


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
        return done(request, back)
    return outcome if isinstance(outcome, HttpResponse) else done(request, back, message)
