from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.api.endpoints import Endpoint
from iso_core.notices.models import Notice
from iso_core.notices.operations import mark_read
from iso_core.notices.queries import notices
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
    serializer_class = NoticeSerializer
    filterset_class = NoticeFilter

    def get_queryset(self) -> QuerySet[Notice]:
        return notices(self.actor)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def read(self, request: Request, **_: Any) -> Response:
        """Mark a notice as read."""
        mark_read(actor=self.actor, now=self.now, notice_ids=[self.get_object().pk])
        return self.show(self.get_object())
