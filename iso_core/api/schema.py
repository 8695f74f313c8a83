"""What OpenAPI says of every route: its token, its errors and its idempotency key."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from iso_core.api.errors import ErrorSerializer


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "iso_core.api.authentication.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        if self.method != "POST":
            return []
        description = "Any text of yours. A repeat with the same key gets the first answer, and does nothing again."
        return [OpenApiParameter("Idempotency-Key", str, OpenApiParameter.HEADER, description=description)]

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            if proposed := getattr(getattr(self.view, getattr(self.view, "action", ""), None), "when_proposed", None):
                operation["responses"]["202"] = {
                    "description": "It waits for a second person",
                    "content": {"application/json": {"schema": self.resolve_serializer(proposed(), "response").ref}},
                }
            error = self.resolve_serializer(ErrorSerializer(), "response").ref
            operation["responses"]["4XX"] = {
                "description": "Refused",
                "content": {"application/json": {"schema": error}},
            }
        return operation


class SingleSchema(Schema):
    """For a route whose GET gives one object, although it has no ID in it."""

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False
