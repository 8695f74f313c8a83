import pytest
from django import forms
from django.forms.renderers import DjangoTemplates
from django.test.html import parse_html

from iso_core.web.forms import Renderer
from iso_core.web.widgets import BY_TEMPLATE

TEXT = """"><script>'&"""


@pytest.mark.parametrize("value", [TEXT, None])
@pytest.mark.parametrize(
    "widget",
    [
        forms.TextInput(),
        forms.NumberInput(),
        forms.DateInput(),
        forms.HiddenInput(),
        forms.Select(choices=[("", "None"), (TEXT, TEXT), (f"Group {TEXT}", [(1, TEXT)])]),
    ],
    ids=lambda widget: type(widget).__name__,
)
def test_a_widget_is_written_as_django_writes_it_with_text_kept_as_text(widget, value):
    attrs = {"aria-label": TEXT, "required": True, "disabled": False}
    ours, theirs = (widget.render("field", value, attrs, renderer) for renderer in (Renderer(), DjangoTemplates()))
    assert "<script>" not in ours
    assert parse_html(ours) == parse_html(theirs)
    released = BY_TEMPLATE[widget.template_name](widget.get_context("field", value, attrs)["widget"])
    assert parse_html(released) == parse_html(theirs)
