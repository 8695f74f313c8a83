from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import URLPattern, URLResolver, include, path, reverse

from iso_core.accounts.actors import Actor
from iso_core.actions.declaring import Action, Attempt
from iso_core.actions.views import page
from iso_core.desks.sections import Desk, Report, Section, all_sections
from iso_core.intervals import hour_of
from iso_core.loads.kinds import KINDS
from iso_core.web.access import Request, public
from iso_core.web.columns import ActionsColumn
from iso_core.web.tables import list_page

_BUTTONS = (
    "{% for action, to, question in record.offered %}{% if action.page.is_button %}"
    '{% post_button action.title to record.pk tone="small" confirm=question %}{% else %}'
    '{% button action.title to record.pk tone="small" %}{% endif %} {% endfor %}'
)


def section_urls() -> list[URLPattern | URLResolver]:
    return [path("", include((_patterns(section), section.name))) for section in all_sections()]


def _patterns(section: Section) -> list[URLPattern]:
    patterns = [path(route, view, name=name) for route, name, view in section.pages]
    patterns += [path(f"{each.route}/", _report_view(each), name=each.slug) for each in section.reports]
    for desk in section.desks:
        name = f"{section.name}:{desk.slug}"
        patterns.append(path(f"{desk.route}/", _list_view(desk, name), name=desk.slug))
        patterns += [
            path(
                f"{desk.acts_route}/{'<int:pk>/' if act.on else ''}{act.name}/",
                page(act),
                name=f"{desk.slug}-{act.name}",
            )
            for act in desk.acts
        ]
    return patterns


def _report_view(report: Report) -> Callable[..., HttpResponse]:
    @public
    def view(request: Request) -> HttpResponse:
        rows = report.rows(request.now)
        look = {"title": report.title, "intro": report.intro, "template": "desks/charted.html"}
        return list_page(request, report.table, rows, context={"chart": report.chart(rows)}, **look)  # type: ignore[arg-type]

    return view


def _question(action: Action) -> str:
    """Return what a row's button asks before it acts, if it is dangerous."""
    return f"{action.title}? {action.intro}".strip() if action.page.is_dangerous else ""


def _page_buttons(desk: Desk, name: str, actor: Actor) -> list[tuple[str, str]]:
    """Return the buttons above a desk. The last stands out, so those that are dangerous come first."""
    acts = [(act.page.is_dangerous, (act.title, f"{name}-{act.name}")) for act in desk.acts[::-1] if not act.on]
    buttons = [button for is_dangerous, button in acts if is_dangerous]
    if desk.file_kind and actor.has(*KINDS[desk.file_kind].roles):
        buttons.append(("Upload a file", reverse("loads:new", query={"kind": desk.file_kind})))
    return [*buttons, *(button for is_dangerous, button in acts if not is_dangerous), *desk.links]


def _rows_and_intro(desk: Desk, request: Request) -> tuple[QuerySet[Any], str]:
    """Return the rows for a desk's page, and its intro, which says so if hours that are over are left out."""
    rows = desk.rows(request.actor)
    if desk.starts_now and not request.GET.get("date") and "export" not in request.GET:
        coming = rows.filter(hour__gte=hour_of(request.now))
        if coming.exists():
            note = "Hours that are over are left out until you choose a day."
            return coming.order_by("hour", *rows.query.order_by), f"{desk.intro} {note}"
    return rows, desk.intro


def _list_view(desk: Desk, name: str) -> Callable[..., HttpResponse]:
    on_rows = [(act, f"{name}-{act.name}") for act in desk.acts if act.on]

    class Buttons(ActionsColumn):
        def render(self, record: Any, table: Any, value: Any, bound_column: Any, **more: Any) -> str:
            attempt = Attempt(table.request.actor, table.request.now, record)
            record.offered = [(act, to, _question(act)) for act, to in on_rows if act.is_offered(attempt)]
            return super().render(record, table, value, bound_column, **more) if record.offered else ""

    members = {"actions": Buttons(_BUTTONS), "__module__": desk.table.__module__}
    with_buttons = type(desk.table.__name__, (desk.table,), members)

    @desk.access
    def view(request: Request) -> HttpResponse:
        actor = request.actor
        rows, intro = _rows_and_intro(desk, request)
        return list_page(
            request,
            with_buttons if any(act.access.admits(actor) for act, _ in on_rows) else desk.table,
            rows,
            title=desk.title,
            intro=intro,
            actions=_page_buttons(desk, name, actor),
            filters=desk.filters,
            search=desk.search,
            exclude=["participant"] if actor.organisation and not desk.access.public else [],
        )

    return view
