"""The tags that pages are composed of. All are built in, so no template loads them (docs/design-system.md)."""

from functools import cache
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from django import template
from django.db.models import Model
from django.template import Context
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from lucide.templatetags.lucide import lucide

from iso_core.errors import Refusal
from iso_core.web.charts import Chart
from iso_core.web.links import address, may_open
from iso_core.words import cited

register = template.Library()

# A status has the same colour wherever it appears.
_STATUSES = {
    "good": "accepted active approved balanced closed complete done final granted issued loaded met paid registered",
    "info": "acknowledged open preliminary running scheduled submitted",
    "warn": "due estimated pending waiting",
    "bad": "declined default failed missed missing overdue refused rejected revoked suspended terminated",
}
TONES = {status: tone for tone, statuses in _STATUSES.items() for status in statuses.split()}
ALERT_ICONS = {"good": "circle-check", "warn": "triangle-alert", "bad": "circle-alert"}
MESSAGE_TONES = {"success": "good", "warning": "warn", "error": "bad"}


def _render(component: str, /, **values: object) -> SafeString:
    return render_to_string(f"ui/{component}.html", values)


def _trimmed(content: SafeString) -> SafeString:
    return mark_safe(content.strip())


@register.simple_block_tag
def capture(content: SafeString) -> SafeString:
    """With `as name`, keeps a piece of a page to pass to another tag."""
    return _trimmed(content)


@register.simple_tag
def icon(name: str) -> SafeString:
    """A decorative icon from the Lucide set."""
    return _icon(name)


@cache
def _icon(name: str) -> SafeString:
    return mark_safe(lucide(name, size=16, **{"class": "icon", "aria-hidden": "true"}))


@register.simple_block_tag
def card(content: SafeString, title: str = "", *, note: str = "", actions: str = "", flush: bool = False) -> SafeString:
    """A titled panel. `flush` takes the padding away, for a table that runs from edge to edge."""
    return _render("card", content=content, title=title, note=note, actions=actions, flush=flush)


@register.simple_tag
def stat(label: str, value: object, *, unit: str = "", note: str = "", tone: str = "", to: str = "") -> SafeString:
    return _render("stat", label=label, value=value, unit=unit, note=note, tone=tone, url=to and address(to))


@register.simple_block_tag
def fact(content: SafeString, label: str) -> SafeString:
    """One entry of a `<dl class="facts">`."""
    return format_html("<div><dt>{}</dt><dd>{}</dd></div>", label, _trimmed(content) or "—")


@register.simple_tag
def badge(text: object, tone: str = "") -> SafeString:
    """A status. Common ones find their own tone; the tones are good, info, warn, bad and neutral."""
    words = str(text)
    return format_html(
        '<span class="badge {}">{}</span>', tone or TONES.get(words.lower(), "neutral"), words[:1].upper() + words[1:]
    )


@register.simple_tag
def rule(section: str) -> SafeString:
    return format_html('<span class="rule">{}</span>', cited(section)) if section else SafeString()


@register.simple_block_tag
def alert(content: SafeString, tone: str = "info", title: str = "") -> SafeString:
    tone = MESSAGE_TONES.get(tone, tone)
    return _render("alert", content=_trimmed(content), tone=tone, title=title, symbol=ALERT_ICONS.get(tone, "info"))


@register.simple_tag
def refusal(refused: Refusal | None) -> SafeString:
    """Why something was not done, with each fault and the rule. Anything with `message` and `details` will do."""
    return _render("refusal", refused=refused) if refused else SafeString()


@register.simple_block_tag
def empty_state(content: SafeString, title: str, *, icon: str = "inbox") -> SafeString:
    """Stands where there is nothing yet. The content says what to do next."""
    return _render("empty_state", content=_trimmed(content), title=title, symbol=icon)


@register.simple_tag(takes_context=True)
def tab(
    context: Context, label: str, to: str | Model, *arguments: object, count: object = None, current: bool | None = None
) -> SafeString:
    """A link in a `<nav class="tabs">`. Unless told, it is current when the page has its path and its parameters."""
    url, request = address(to, *arguments), context["request"]
    if not may_open(request.actor, url):
        return SafeString()
    if current is None:
        parts = urlsplit(url)
        wanted = parse_qsl(parts.query, keep_blank_values=True)
        current = parts.path in ("", request.path) and all(request.GET.get(key, "") == value for key, value in wanted)
    return _render("tab", label=label, url=url, count=count, current=current)


@register.simple_tag
def crumb(label: object, to: str | Model, *arguments: object) -> SafeString:
    return format_html('<li><a href="{}">{}</a></li>', address(to, *arguments), label)


@register.simple_block_tag
def step(content: SafeString, title: str, *, state: str = "done", when: str = "") -> SafeString:
    """One entry of an `<ol class="steps">` or `<ol class="timeline">`: done, current, blocked, todo or note."""
    return _render("step", content=_trimmed(content), title=title, state=state, when=when)


@register.simple_block_tag
def formula(content: SafeString, title: str = "", *, rule: str = "") -> SafeString:
    """Arithmetic, with the rule that it comes from. Each line of the content is a line of the working."""
    lines = "\n".join(line.strip() for line in content.splitlines() if line.strip())
    return _render("formula", content=mark_safe(lines), title=title, section=rule)


@register.simple_tag
def progress(percent: object, label: str, *, tone: str = "") -> SafeString:
    return _render("progress", percent=percent, label=label, tone=tone)


@register.simple_tag(takes_context=True)
def button(
    context: Context, label: str, to: str | Model, *arguments: object, tone: str = "", icon: str = ""
) -> SafeString:
    """A link that looks like a button, left out for an actor whom its page would turn away."""
    url = address(to, *arguments)
    if not may_open(context["request"].actor, url):
        return SafeString()
    return _render("button", label=label, url=url, tone=tone, symbol=icon)


@register.simple_tag(takes_context=True)
def post_button(
    context: Context,
    label: str,
    to: str | Model,
    *arguments: object,
    tone: str = "",
    icon: str = "",
    confirm: str = "",
    **fields: object,
) -> SafeString:
    """A button that POSTs `fields`, after asking the question `confirm` if there is one. Left out as `button` is."""
    url = address(to, *arguments)
    if not may_open(context["request"].actor, url):
        return SafeString()
    shown = {"label": label, "url": url, "tone": tone, "symbol": icon, "confirm": confirm}
    return _render("post_button", csrf_token=context.get("csrf_token"), hidden=fields.items(), **shown)


@register.inclusion_tag("ui/table.html", takes_context=True)
def table(context: Context, listing: Any) -> dict[str, object]:
    """What `iso_core.web.tables.listing` made. Put it in a flush card."""
    listing.table.context = context  # where django-tables2's TemplateColumn finds the request and the CSRF token
    return {"listing": listing, "table": listing.table}


@register.simple_tag
def tick_box(selection: Any, row: object) -> SafeString:
    """Return the box that selects a row for a bulk action, if anything can be done to it."""
    if (key := selection.key_of(row)) is None:
        return SafeString()
    return format_html('<input type="checkbox" form="bulk" name="tick" value="{}" aria-label="Tick {}">', key, row)


@register.inclusion_tag("ui/chart.html")
def chart(drawn: Chart, *, small: bool = False) -> dict[str, object]:
    return {"chart": drawn, "small": small}
