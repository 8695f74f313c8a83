from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.api.schema import SingleSchema
from iso_core.notices import actions
from iso_core.notices.models import Notice
from iso_core.notices.queries import NOTICES, events_after, notices
from iso_core.web.access import allow


class NoticeSerializer(serializers.ModelSerializer):
    is_unread = serializers.BooleanField(help_text="By the token's user.")

    class Meta:
        model = Notice
        fields = ["id", "event", "reference", "subject", "body", "created_at", "is_unread"]


class NoticeFilter(django_filters.FilterSet):
    event = django_filters.CharFilter()
    reference = django_filters.CharFilter()
    unread = django_filters.BooleanFilter("is_unread")


class Notices(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """The inbox, newest first."""

    access = allow(*MEMBERS, *STAFF)
    whose = NOTICES
    serializer_class = NoticeSerializer
    filterset_class = NoticeFilter

    def get_queryset(self) -> QuerySet[Notice]:
        return notices(self.actor)

    @serves(actions.READ)
    def read(self, request: Request, **_: Any) -> Response:
        return self.show(self.get_object())

    @serves(
        actions.READ_ALL,
        responses={204: None},
        schema={"operation_id": "notices_read_all"},
        url_path="read",
        url_name="read-all",
    )
    def read_all(self, request: Request) -> Response:
        return Response(status=204)


class AfterSerializer(serializers.Serializer):
    after = serializers.RegexField(r"^[0-9]{1,18}$", default="0", help_text="The last `cursor` you were given.")


class EventsSerializer(serializers.Serializer):
    cursor = serializers.CharField(help_text="Keep this, and send it as `after` next time.")
    results = NoticeSerializer(many=True)


class Events(Endpoint):
    """The notices as a feed, oldest first and up to 500 at a time. Its cursor misses none, and repeats none."""

    access = allow(*MEMBERS, *STAFF)
    whose = NOTICES
    schema = SingleSchema()

    @extend_schema(parameters=[AfterSerializer], responses=EventsSerializer)
    def list(self, request: Request) -> Response:
        after = self.valid(AfterSerializer, request.query_params)["after"]
        found = [*events_after(self.actor, int(after))[:500]]
        cursor = str(found[-1].pk) if found else after
        return Response(EventsSerializer({"cursor": cursor, "results": found}).data)
