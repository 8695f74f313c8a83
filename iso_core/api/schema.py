"""What OpenAPI says of every route: its token, its errors and its headers."""

from typing import Any

from django_filters import MultipleChoiceFilter
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent, force_instance
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

from iso_core.api.errors import ErrorSerializer
from iso_core.api.unknown import HEADER, STRICT

_PREFER = OpenApiParameter(
    "Prefer",
    str,
    OpenApiParameter.HEADER,
    description=f"Send `{STRICT}` to have unknown fields and parameters refused.",
)
_RESPONSE_HEADERS = {
    HEADER: "The fields and `?parameters` that the route does not take, percent-encoded and separated by commas.",
    "Preference-Applied": f"`{STRICT}`, if that was asked for.",
}
_REPLAYED = {"Idempotent-Replayed": "`true`, if this is the stored answer to an earlier request with the same key."}
_FILE_WARNINGS = {"File-Warnings": "A JSON list of up to five warnings about the file. A replay does not repeat it."}


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "iso_core.api.authentication.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        if self.method != "POST":
            return [_PREFER]
        description = "Any text of yours. A repeat with the same key gets the first answer, and does nothing again."
        return [OpenApiParameter("Idempotency-Key", str, OpenApiParameter.HEADER, description=description), _PREFER]

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            handler = getattr(self.view, getattr(self.view, "action", ""), None)
            if proposed := getattr(handler, "when_proposed", None):
                operation["responses"]["202"] = {
                    "description": "It waits for a second person",
                    "content": {"application/json": {"schema": self.resolve_serializer(proposed(), "response").ref}},
                }
            error = self.resolve_serializer(ErrorSerializer(), "response").ref
            operation["responses"]["4XX"] = {
                "description": "Refused",
                "content": {"application/json": {"schema": error}},
            }
            for status, response in operation["responses"].items():
                names = [*_RESPONSE_HEADERS, *(_REPLAYED if self.method == "POST" and status != "4XX" else ())]
                if getattr(handler, "reads_a_file", False) and status not in ("202", "4XX"):
                    names += _FILE_WARNINGS
                response.setdefault("headers", {}).update({name: self._header(name) for name in names})
        return operation

    def body_serializer(self) -> serializers.Serializer | None:
        """Return the serializer of the request's body, or None if the route takes none."""
        declared = force_instance(self.get_request_serializer()) if self.method == "POST" else None
        return declared if isinstance(declared, serializers.Serializer) else None

    def query_parameters(self) -> dict[str, bool]:
        """Return the name of each query parameter, and whether it can be given several times."""
        found: dict[str, bool] = {}
        for declared in map(force_instance, self.get_override_parameters()):
            if isinstance(declared, serializers.Serializer):
                found |= {name: isinstance(each, serializers.ListField) for name, each in declared.fields.items()}
            elif declared.location == OpenApiParameter.QUERY:
                found[declared.name] = bool(declared.many)
        if self.get_filter_backends() and (filters := getattr(self.view, "filterset_class", None)):
            found |= {name: isinstance(each, MultipleChoiceFilter) for name, each in filters.base_filters.items()}
        if self._is_list_view() and (pages := getattr(self.view, "paginator", None)):
            found |= {each["name"]: False for each in pages.get_schema_operation_parameters(self.view)}
        return found

    def _header(self, name: str) -> dict[str, str]:
        """Return a reference to a response header, which is described once among the schema's components."""
        described = {
            "description": (_RESPONSE_HEADERS | _REPLAYED | _FILE_WARNINGS)[name],
            "schema": {"type": "string"},
        }
        component = ResolvedComponent(name, "headers", described, name)
        self.registry.register_on_missing(component)
        return component.ref


class SingleSchema(Schema):
    """For a route whose GET gives one object, although it has no ID in it."""

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False


def schema_of(endpoint: Any) -> Schema:
    """Return the description of the route that an endpoint is serving, with what `extend_schema` has added to it."""
    of_class = type(type(endpoint).schema)
    of_method = getattr(getattr(endpoint, endpoint.action), "kwargs", {}).get("schema", of_class)
    schema: Schema = (of_method if issubclass(of_method, of_class) else type("Schema", (of_method, of_class), {}))()
    schema.view, schema.method = endpoint, "POST" if endpoint.request.method == "POST" else "GET"
    return schema
