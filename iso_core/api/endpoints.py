"""The base of every API route."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import datetime
from typing import Any, ClassVar, cast

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from rest_framework import serializers
from rest_framework.parsers import BaseParser, JSONParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from iso_core.accounts.actors import Actor
from iso_core.accounts.whose import Whose
from iso_core.api.authentication import actor_of
from iso_core.api.filtering import CheckedFilters
from iso_core.api.inputs import check_values, inputs_of, unknown_inputs
from iso_core.api.models import Answer
from iso_core.api.parsers import JsonObjectParser
from iso_core.api.unknown import Unknown, refuse_unknown, report_unknown
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.jobs.operations import claim
from iso_core.web.access import Access
from iso_core.web.access import Request as PageRequest


class _Replay(Exception):
    def __init__(self, answer: Answer) -> None:
        self.answer = answer


class Endpoint(GenericViewSet):
    """A set of API routes. It declares who may read it (`access`) and whose rows it holds (`whose`).

    Each POST route `serves` an action, which has an access of its own.
    A POST is one transaction, and honours `Idempotency-Key`. `unrepeatable` names fields that a replay gives as null.
    A route takes its action's fields and what its schema declares. Anything else is named in a header, or refused.
    """

    access: Access | None = None
    whose: ClassVar[Whose | None] = None
    attempt: Any = None  # the attempt at an action that this request has made
    create_access: ClassVar[Access | None] = None
    ordering = "-id"
    unrepeatable: ClassVar[tuple[str, ...]] = ()
    is_one_transaction: ClassVar[bool] = True  # not if its POST serves an action that commits in parts
    filter_backends: Sequence[Any] = (CheckedFilters,)
    _until_answered: ExitStack
    _unanswered: Answer | None = None
    _unknown: Sequence[Unknown] = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.create_access = getattr(getattr(cls, "create", None), "access", cls.create_access)

    @property
    def actor(self) -> Actor:
        return actor_of(self.request)

    @property
    def now(self) -> datetime:
        return cast(PageRequest, self.request).now

    def valid(self, serializer: type[serializers.BaseSerializer], data: Any = None) -> dict[str, Any]:
        """Return the request's body, or `data`, as checked by a serializer."""
        checked = serializer(data=self.request.data if data is None else data, context=self.get_serializer_context())
        checked.is_valid(raise_exception=True)
        return dict(checked.validated_data)

    def show(self, row: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(row).data, status)

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """Return the rows that the caller may read and has asked for."""
        return super().filter_queryset(self.whose.visible(self.actor, queryset) if self.whose else queryset)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if request.method != "POST":
            return super().dispatch(request, *args, **kwargs)
        with ExitStack() as self._until_answered:
            if self.is_one_transaction:
                self._until_answered.enter_context(transaction.atomic())
            response = super().dispatch(request, *args, **kwargs)
            if response.status_code >= 400:
                if self.is_one_transaction:
                    transaction.set_rollback(True)
            elif self._unanswered and isinstance(response, Response):
                self._keep(self._unanswered, response)
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "\0" in request.path:
            raise Http404
        if self.action in self.action_map.values():  # otherwise the route does not have this method
            self._check_inputs(request)
        key = request.headers.get("Idempotency-Key")
        if request.method != "POST" or not key or self.actor.user is None:
            return
        if len(key) > 200 or not key.isprintable():
            raise Refusal("An Idempotency-Key is at most 200 printable characters.", code="bad_idempotency_key")
        self._hold(f"idempotency {self.actor.user.pk} {key}")
        digest = self._digest(request)
        earlier = Answer.objects.filter(user=self.actor.user, key=key).first()
        if earlier and earlier.request_digest != digest:
            raise Conflict("That Idempotency-Key was used for a different request.", code="idempotency_key_reused")
        if earlier:
            raise _Replay(earlier)
        self._unanswered = Answer(user=self.actor.user, key=key, request_digest=digest, created_at=self.now)

    def get_parsers(self) -> list[BaseParser]:
        return [JsonObjectParser() if type(each) is JSONParser else each for each in super().get_parsers()]

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        response = super().finalize_response(request, response, *args, **kwargs)
        report_unknown(request, response, self._unknown)
        return response

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # A client that asks for a PDF gets its file, and its errors as JSON, in place of a 406.
        return super().perform_content_negotiation(request, force=True)

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, _Replay):
            return Response(
                json.loads(exc.answer.body or "null"), exc.answer.status, headers={"Idempotent-Replayed": "true"}
            )
        return super().handle_exception(exc)

    def _hold(self, name: str) -> None:
        """Hold a named lock until the request is answered."""
        if self.is_one_transaction:
            lock(name)
        elif not self._until_answered.enter_context(claim(name)):
            raise Conflict("A request with that Idempotency-Key is still under way.", code="idempotency_key_in_use")

    def _check_inputs(self, request: Request) -> None:
        inputs = inputs_of(self)
        self._unknown = unknown_inputs(request, inputs)
        refuse_unknown(request, self._unknown)
        check_values(request, inputs)

    def _keep(self, answer: Answer, response: Response) -> None:
        kept = response.data
        if self.action == "create" and self.unrepeatable:
            kept = {**kept, **dict.fromkeys(self.unrepeatable)}
        answer.status, answer.body = response.status_code, JSONRenderer().render(kept).decode()
        answer.save()

    def _digest(self, request: Request) -> str:
        """Return a hash of what was asked, not of its bytes: a retried upload has new multipart boundaries."""
        data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
        asked = [request.path, self.actor.organisation and self.actor.organisation.pk, data]
        return hashlib.sha256(json.dumps(asked, sort_keys=True, default=_file_digest).encode()).hexdigest()


def _file_digest(file: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()
