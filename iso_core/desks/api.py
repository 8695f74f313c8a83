"""A set of API routes for each desk, with a field for each of its table's columns."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.whose import PUBLIC
from iso_core.actions.api import named, serves
from iso_core.actions.declaring import Action
from iso_core.api.endpoints import Endpoint
from iso_core.desks.sections import Desk, Report
from iso_core.intervals import date_and_he
from iso_core.web import columns
from iso_core.web.access import Access, public


class _DayOfHour(serializers.DateField):
    def to_representation(self, value: Any) -> Any:
        return date_and_he(value)[0].isoformat()


class _HourEnding(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return date_and_he(value)[1]


def _fields(name: str, column: Any) -> dict[str, serializers.Field]:
    source = str(column.accessor or name).replace("__", ".")
    options: dict[str, Any] = {"read_only": True, "allow_null": True, "help_text": column.verbose_name}
    if isinstance(column, columns.IntervalColumn):
        start = name.removesuffix("hour")
        return {
            f"{start}date": _DayOfHour(source=source, **options),
            f"{start}he": _HourEnding(source=source, **options),
        }
    options |= {} if source == name else {"source": source}
    if isinstance(column, columns.CountColumn):
        return {name: serializers.IntegerField(**options)}
    if isinstance(column, columns.NumberColumn):
        places = None if isinstance(column, columns.RateColumn) else column.places
        return {name: serializers.DecimalField(None, places, **options)}
    kinds = {
        columns.DateColumn: serializers.DateField,
        columns.MomentColumn: serializers.DateTimeField,
        columns.FlagColumn: serializers.BooleanField,
    }
    return {name: kinds.get(type(column), serializers.CharField)(**options)}


@cache
def serializer_of(table: Any, has_id: bool = True) -> type[serializers.Serializer]:
    fields: dict[str, Any] = {"__doc__": " ", **({"id": serializers.IntegerField(read_only=True)} if has_id else {})}
    for name, column in table.base_columns.items():
        if not isinstance(column, columns.ActionsColumn):
            fields |= _fields(name, column)
    return type(f"{table.__name__.removesuffix('Table')}RowSerializer", (serializers.Serializer,), fields)


class DeskEndpoint(mixins.ListModelMixin, Endpoint):
    desk: Desk
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Any]:
        return self.desk.rows(self.actor)


def endpoint_of_report(report: Report) -> type[Endpoint]:
    shown = serializer_of(report.table, False)  # type: ignore[arg-type]

    @extend_schema(responses=shown(many=True))
    def rows(self: Endpoint, request: Request) -> Response:
        return Response(shown(report.rows(self.now), many=True).data)

    members = {
        "access": public,
        "whose": PUBLIC,
        "authentication_classes": (),
        "pagination_class": None,
        "filter_backends": (),
    }
    name = f"{report.slug.title().replace('-', '')}Endpoint"
    return type(name, (Endpoint,), {"__doc__": f"{report.title}. {report.intro}", "list": rows, **members})


def endpoints_of(desk: Desk) -> dict[str, type[DeskEndpoint]]:
    """Return a desk's endpoints by route. A public desk with actions has a second one, for those who may take them."""
    if not desk.access.public:
        return {desk.route: _endpoint(desk)}
    found = {desk.route: _endpoint(replace(desk, acts=()))}
    if roles := tuple(role for act in desk.acts for role in act.access.roles):
        found[desk.acts_route] = _endpoint(replace(desk, route=desk.acts_route, access=Access(roles)))
    return found


def _endpoint(desk: Desk) -> type[DeskEndpoint]:
    shown = serializer_of(desk.table)  # type: ignore[arg-type]
    if desk.api_fields:
        shown = type(shown.__name__.replace("Row", "Full"), (shown,), {"__doc__": " ", **desk.api_fields})
    members: dict[str, Any] = {
        "__doc__": f"{desk.title}. {desk.intro}",
        "__module__": desk.table.__module__,
        "desk": desk,
        "access": desk.access,
        "whose": desk.whose,
        "serializer_class": shown,
        "filterset_class": desk.filters,
    }
    if desk.access.public:
        members["authentication_classes"] = ()
    for act in desk.acts:
        answer = serializer_of(act.returns) if act.returns else shown  # type: ignore[arg-type]
        name = "create" if act.name == "new" else f"act_{act.name.replace('-', '_')}"
        route = serves(
            act,
            responses={200 if act.on else 201: _results(answer) if act.many else answer},
            url_path=act.name,
            url_name=act.name,
        )
        members[name] = route(named(name, _answerer(act, answer)))
    return type(f"{desk.slug.title().replace('-', '')}Endpoint", (DeskEndpoint,), members)


@cache
def _results(row: type[serializers.Serializer]) -> type[serializers.Serializer]:
    fields = {"__doc__": " ", "results": row(many=True)}
    return type(row.__name__.replace("Serializer", "sSerializer"), (serializers.Serializer,), fields)


def _answerer(action: Action, answer: type[serializers.Serializer]) -> Callable[..., Response]:
    def show(endpoint: DeskEndpoint, request: Request, **_: Any) -> Response:
        result = endpoint.attempt.result
        shown = _results(answer)({"results": result}) if action.many else answer(result)
        return Response(shown.data, 200 if action.on else 201)

    return show
