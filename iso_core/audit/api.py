import django_filters
from django.db.models import QuerySet
from rest_framework import mixins, serializers

from iso_core.accounts.roles import STAFF, Role
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import DATE_BOUNDS
from iso_core.audit.models import AuditEntry
from iso_core.audit.queries import ENTRIES, entries
from iso_core.web.access import allow


class AuditEntrySerializer(serializers.ModelSerializer):
    organisation = serializers.CharField(allow_null=True)
    changes = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField(allow_blank=True)),
        help_text="Each field's value before and after.",
    )

    class Meta:
        model = AuditEntry
        fields = ["id", "at", "actor_name", "organisation", "action", "summary", "changes"]


class AuditEntryFilter(django_filters.FilterSet):
    action = django_filters.CharFilter(help_text="Such as `token.issued`.")
    from_date = django_filters.DateFilter("at", "date__gte", validators=DATE_BOUNDS, help_text="In Alberta.")
    to_date = django_filters.DateFilter("at", "date__lte", validators=DATE_BOUNDS, help_text="Included.")


class AuditTrail(mixins.ListModelMixin, Endpoint):
    """Who changed what for your organisation, and when; newest first. Staff get the part that their roles work on."""

    access = allow(*STAFF, Role.ADMINISTRATOR)
    whose = ENTRIES
    serializer_class = AuditEntrySerializer
    filterset_class = AuditEntryFilter

    def get_queryset(self) -> QuerySet[AuditEntry]:
        return entries(self.actor)
