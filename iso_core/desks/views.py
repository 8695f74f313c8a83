from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, URLResolver, include, path

from iso_core.desks.sections import Act, Desk, Report, Section, all_sections
from iso_core.web.access import Request, public
from iso_core.web.columns import ActionsColumn
from iso_core.web.forms import button_action, done, form_page
from iso_core.web.tables import list_page

_BUTTONS = (
    "{% for act, to, has_fields in record.offered_acts %}{% if has_fields %}"
    '{% button act.title to record.pk tone="small" %}{% else %}'
    '{% post_button act.title to record.pk tone="small" %}{% endif %} {% endfor %}'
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
                _act_view(desk, act, name),
                name=f"{desk.slug}-{act.name}",
            )
            for act in desk.acts
        ]
    return patterns


def _report_view(report: Report) -> Callable[..., HttpResponse]:
    @public
    def view(request: Request) -> HttpResponse:
        rows = report.rows(request.now)
        page = {"title": report.title, "intro": report.intro, "template": "desks/charted.html"}
        return list_page(request, report.table, rows, context={"chart": report.chart(rows)}, **page)  # type: ignore[arg-type]

    return view


def _list_view(desk: Desk, name: str) -> Callable[..., HttpResponse]:
    on_rows = [(act, f"{name}-{act.name}") for act in desk.acts if act.on]

    class Buttons(ActionsColumn):
        def render(self, record: Any, table: Any, value: Any, bound_column: Any, **more: Any) -> str:
            record.offered_acts = [
                (act, to, bool(act.form.base_fields)) for act, to in on_rows if act.on and act.on(record)
            ]
            return super().render(record, table, value, bound_column, **more) if record.offered_acts else ""

    with_buttons = type(desk.table.__name__, (desk.table,), {"actions": Buttons(_BUTTONS)})

    @desk.access
    def view(request: Request) -> HttpResponse:
        actor = request.actor
        return list_page(
            request,
            with_buttons if any(act.access.admits(actor) for act, _ in on_rows) else desk.table,
            desk.rows(actor),
            title=desk.title,
            intro=desk.intro,
            actions=[*((act.title, f"{name}-{act.name}") for act in desk.acts[::-1] if not act.on), *desk.links],
            filters=desk.filters,
            search=desk.search,
            exclude=["participant"] if actor.organisation and not desk.access.public else [],
        )

    return view


def _act_view(desk: Desk, act: Act, back: str) -> Callable[..., HttpResponse]:
    @act.access
    def view(request: Request, pk: int | None = None) -> HttpResponse:
        row = None if pk is None else get_object_or_404(desk.rows(request.actor), pk=pk)

        def take(given: dict[str, Any]) -> HttpResponse:
            result = act.take(request.actor, request.now, row, given)
            return done(request, back, act.done(result))

        if row and not act.form.base_fields:
            return button_action(request, lambda: take({}), back=back)
        return form_page(
            request,
            act.form,
            take,
            title=f"{act.title}: {row}" if row else act.title,
            intro=act.intro,
            submit=act.title,
            cancel=back,
            actor=request.actor,
            case=row,
            initial={name: value for name, value in request.GET.items() if name in act.form.base_fields},
        )

    return view
