"""A set of API routes for each workflow, made from its actions."""

from decimal import Decimal
from typing import Any, get_type_hints

import django_filters
from django.db.models import CharField, QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import MEMBERS
from iso_core.actions.api import named, serves
from iso_core.api.authentication import actor_of
from iso_core.api.endpoints import Endpoint
from iso_core.cases import queries
from iso_core.cases.actions import WRITE
from iso_core.cases.declaring import CaseActions
from iso_core.cases.models import Attachment, Case, Event
from iso_core.web.access import allow
from iso_core.web.downloads import file_response


class DocumentSerializer(serializers.ModelSerializer):
    class Meta:
        model = Attachment
        fields = ["id", "name", "content_type", "size"]


class CaseEventSerializer(serializers.ModelSerializer):
    by = serializers.CharField(source="actor_name")
    documents = DocumentSerializer(source="attachments", many=True)

    class Meta:
        model = Event
        fields = ["id", "at", "by", "move", "title", "text", "documents"]


class CaseSerializer(serializers.ModelSerializer):
    organisation = serializers.CharField()
    status = serializers.CharField(source="standing.label")
    next_move = serializers.CharField(allow_blank=True, help_text="Who has the next move, if anybody does.")
    moves = serializers.SerializerMethodField(help_text="What the caller can do now; POST to this route plus the name.")

    class Meta:
        model = Case
        fields = ["number", "title", "organisation", "state", "status", "next_move", "moves", "opened_at", "closed_at"]

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_moves(self, case: Case) -> list[str]:
        request = self.context["request"]
        return [name.replace("_", "-") for name, _ in queries.available_moves(actor_of(request), case, request.now)]

    def build_standard_field(self, field_name: str, model_field: Any) -> tuple[Any, Any]:
        if isinstance(model_field, CharField) and model_field.blank:  # an empty one is no address, and no choice
            return serializers.CharField, {
                "read_only": True,
                "help_text": ", ".join(dict(model_field.flatchoices)) or None,
            }
        return super().build_standard_field(field_name, model_field)

    def build_property_field(self, field_name: str, model_class: Any) -> tuple[Any, Any]:
        if get_type_hints(getattr(model_class, field_name).fget)["return"] is Decimal:
            return serializers.DecimalField, {"read_only": True, "max_digits": 20, "decimal_places": 2}
        return super().build_property_field(field_name, model_class)

    def build_relational_field(self, field_name: str, relation_info: Any) -> tuple[Any, Any]:
        return serializers.CharField, {"read_only": True, "allow_null": True}


class CaseFilter(django_filters.FilterSet):
    state = django_filters.CharFilter()
    open = django_filters.BooleanFilter("closed_at", lookup_expr="isnull")


class CaseEndpoint(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    declared: CaseActions
    doors: Any  # a released name, which only the released `endpoint_for` sets
    whose = queries.CASES
    lookup_field = "number"
    lookup_value_regex = "[A-Z]+-[0-9]+"
    parser_classes = (JSONParser, MultiPartParser)
    filterset_class = CaseFilter

    def get_queryset(self) -> QuerySet[Any]:
        model = self.declared.workflow.model
        return queries.cases(self.actor, model).prefetch_related(*model.prefetched)

    @extend_schema(responses=CaseEventSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def timeline(self, request: Request, **_: Any) -> Response:
        """The case's moves and messages, oldest first."""
        return Response(CaseEventSerializer(queries.timeline(self.actor, self.get_object()), many=True).data)

    @serves(WRITE, responses={201: CaseEventSerializer})
    def messages(self, request: Request, **_: Any) -> Response:
        self.get_object()  # a case of another workflow is not found here
        return Response(CaseEventSerializer(self.attempt.result).data, 201)

    @extend_schema(
        parameters=[OpenApiParameter("document", int, "path")], responses={(200, "*/*"): OpenApiTypes.BINARY}
    )
    @action(detail=True, url_path="documents/(?P<document>[0-9]{1,18})")
    def document(self, request: Request, document: str, **_: Any) -> HttpResponseBase:
        found = get_object_or_404(queries.attachments(self.actor, self.get_object()), pk=document)
        with found.file.open("rb") as file:
            return file_response(file.read(), found.name, found.content_type)


def case_endpoint(declared: CaseActions) -> type[CaseEndpoint]:
    """Return a workflow's API routes. If there is only one way to start a case, that is the POST to the list."""
    workflow, model = declared.workflow, declared.workflow.model
    meta = type(
        "Meta",
        (),
        {"model": model, "fields": [*CaseSerializer.Meta.fields, *model.shown], "read_only_fields": model.shown},
    )
    shown = type(f"{model.__name__}Serializer", (CaseSerializer,), {"Meta": meta})
    members: dict[str, Any] = {
        "__doc__": f"{workflow.title} ({workflow.rule}). Its states are: {', '.join(workflow.states)}.",
        "declared": declared,
        "access": allow(*MEMBERS, *workflow.staff_readers),
        "serializer_class": shown,
    }
    for start in declared.starts:
        name = "create" if len(declared.starts) == 1 else f"open_{start.name.replace('-', '_')}"
        members[name] = serves(start, responses={201: shown}, url_path=start.name)(named(name, _show_new))
    for name, move in declared.moves.items():
        route = serves(move, responses=shown, url_path=name.replace("_", "-"), url_name=name)
        members[f"move_{name}"] = route(named(f"move_{name}", _show_moved))
    return type(f"{model.__name__}Endpoint", (CaseEndpoint,), members)


def _show_new(endpoint: CaseEndpoint, request: Request) -> Response:
    return endpoint.show(endpoint.attempt.result, 201)


def _show_moved(endpoint: CaseEndpoint, request: Request, **_: Any) -> Response:
    endpoint.attempt.row.refresh_from_db()
    return endpoint.show(endpoint.attempt.row)


# Released names
from iso_core.cases.released import endpoint_for as endpoint_for
