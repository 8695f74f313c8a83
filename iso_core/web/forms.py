"""One look for every form, and how a page goes on once something is done."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Model
from django.forms.renderers import TemplatesSetting
from django.http import HttpResponse, HttpResponseRedirect

from iso_core.web.access import Request
from iso_core.web.links import address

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


# Released names
from iso_core.web.released import button_action as button_action
from iso_core.web.released import form_page as form_page
