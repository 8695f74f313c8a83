import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.api.endpoints import Endpoint
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.queries import DEADLINES, deadlines
from iso_core.web.access import allow


class DeadlineSerializer(serializers.ModelSerializer):
    reference = serializers.CharField(source="subject", help_text="The number of the case or statement concerned.")
    status = serializers.SerializerMethodField(help_text="open, stopped, overdue, met, missed or cancelled")

    class Meta:
        model = Deadline
        fields = ["id", "reference", "title", "rule", "owed_by_iso", "due_at", "status", "closed_at"]

    @extend_schema_field(str)
    def get_status(self, deadline: Deadline) -> str:
        return deadline.status_at(self.context["request"].now)


class DeadlineFilter(django_filters.FilterSet):
    reference = django_filters.CharFilter("subject")
    open = django_filters.BooleanFilter("closed_at", lookup_expr="isnull")
    owed_by_iso = django_filters.BooleanFilter()


class Deadlines(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """What you owe the ISO and what it owes you, and by when. One with no `rule` is a service target."""

    access = allow(*MEMBERS, *STAFF)
    whose = DEADLINES
    serializer_class = DeadlineSerializer
    filterset_class = DeadlineFilter

    def get_queryset(self) -> QuerySet[Deadline]:
        return deadlines(self.actor)
