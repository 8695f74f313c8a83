"""The one API handler, which serves every action to a program."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.actions.declaring import Action
from iso_core.api.endpoints import Endpoint
from iso_core.api.forms import serializer_for, valid_form

Method = Callable[..., Response]


class ProposedSerializer(serializers.Serializer):
    """Nothing has changed yet, because a second person has to approve. Follow it at /api/v1/proposals/."""

    proposal = serializers.CharField(source="number")
    because = serializers.CharField()


def serves(
    action: Action, *, responses: Any = None, schema: dict[str, Any] | None = None, **route: Any
) -> Callable[[Method], Method]:
    """Make a method of an `Endpoint` the POST route of an action. One named `create` is the POST to the list itself.

    The action is checked and performed before the method is called, so the method only words the answer, from
    `self.attempt`. `responses` and `schema` go to `extend_schema`, and other keywords to the framework's `@action`.
    """

    def decorate(answer: Method) -> Method:
        @wraps(answer)
        def handle(self: Endpoint, request: Request, **keys: Any) -> Response:
            attempt = self.attempt = action.begin(self.actor, self.now, *keys.values())
            action.check(attempt)
            action.perform(attempt, valid_form(request, action.form, **action.options_for(attempt)))
            if attempt.proposal:
                return Response(ProposedSerializer(attempt.proposal).data, 202)
            response = answer(self, request, **keys)
            if attempt.warnings:
                response["File-Warnings"] = json.dumps([each[:300] for each in attempt.warnings[:5]])
            return response

        handle.action, handle.access = action, action.access  # type: ignore[attr-defined]
        handle.reads_a_file = hasattr(action.form, "warnings")  # type: ignore[attr-defined]
        if action.approvers or action.may_be_proposed:
            handle.when_proposed = ProposedSerializer  # type: ignore[attr-defined]
        handler: Any = handle
        if answer.__name__ != "create":
            handler = decorators.action(
                ["post"], bool(action.on), **{"access": action.access, **_parsers(action), **route}
            )(handle)
        described = {
            "request": serializer_for(action.form) if action.form.base_fields else None,
            "description": f"{action.title}. {action.intro}".strip(),
            **({"responses": responses} if responses else {}),
        }
        return extend_schema(**{**described, **(schema or {})})(handler)

    return decorate


def _parsers(action: Action) -> dict[str, Any]:
    """Return how the body is read, unless the endpoint decides: as multipart alone, if the form needs a file."""
    needs_file = any(isinstance(each, forms.FileField) and each.required for each in action.form.base_fields.values())
    return {"parser_classes": [MultiPartParser]} if needs_file else {}


def named(name: str, answer: Method) -> Method:
    """Return a copy of a method under another name, for an endpoint that is put together from declarations."""

    def method(self: Endpoint, request: Request, **keys: Any) -> Response:
        return answer(self, request, **keys)

    method.__name__ = name
    return method
