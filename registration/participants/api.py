from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils import timezone
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.models import Delegation
from iso_core.accounts.queries import delegations_on
from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.accounts.whose import PUBLIC
from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.intervals import local_date
from iso_core.web.access import allow, public
from registration.participants import actions, queries
from registration.participants.models import Holding, Participant, Tenure


class PublicParticipantSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="organisation.name")

    class Meta:
        model = Participant
        fields = ["code", "name", "status"]


class ParticipantSerializer(PublicParticipantSerializer):
    reference = serializers.CharField(source="organisation.reference")
    address = serializers.CharField(source="organisation.address", allow_blank=True)
    gst_number = serializers.CharField(source="organisation.gst_number", allow_blank=True)
    gst_exempt = serializers.BooleanField(source="organisation.gst_exempt")
    billing_email = serializers.CharField(source="organisation.billing_email", read_only=True)
    billing_copies = serializers.ListField(
        child=serializers.CharField(), source="organisation.billing_copies", read_only=True
    )

    class Meta(PublicParticipantSerializer.Meta):
        fields = [
            "code",
            "name",
            "status",
            "reference",
            "address",
            "gst_number",
            "gst_exempt",
            "billing_email",
            "billing_copies",
            "registered_date",
            "last_date",
        ]


class TenureSerializer(serializers.ModelSerializer):
    class Meta:
        model = Tenure
        fields = ["start_date", "end_date"]


class AssetSerializer(serializers.ModelSerializer):
    code = serializers.CharField(source="asset.code")
    name = serializers.CharField(source="asset.name")
    direction = serializers.CharField(source="asset.direction")
    kind = serializers.CharField(source="asset.kind", allow_blank=True)
    participant = serializers.CharField(source="participant.code")
    status = serializers.ChoiceField(
        Holding.Status.choices,
        source="current_status",
        required=False,
        help_text="Today's. It is inactive before the holding begins, and retired after it ends.",
    )
    held = TenureSerializer(source="tenures", many=True, help_text="Both ends are included, and null is open.")

    class Meta:
        model = Holding
        fields = ["code", "name", "direction", "kind", "participant", "status", "held"]


class PublicAgentSerializer(serializers.ModelSerializer):
    agent = serializers.CharField()
    participant = serializers.CharField(source="principal_code")

    class Meta:
        model = Delegation
        fields = ["agent", "participant", "start_date", "end_date"]


class AssetFilter(django_filters.FilterSet):
    code = django_filters.CharFilter("asset__code")
    participant = django_filters.CharFilter("participant__code")
    status = django_filters.ChoiceFilter(choices=Holding.Status.choices, method="of_status")

    def of_status(self, rows: QuerySet[Holding], name: str, value: str) -> QuerySet[Holding]:
        return _as_of_today(rows).filter(current_status=value)


def _as_of_today(rows: QuerySet[Holding]) -> QuerySet[Any]:
    return queries.with_status(rows, local_date(timezone.now()))


class Participants(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Your registration. Changes go through `registration-updates`."""

    access = allow(*MEMBERS, *STAFF)
    whose = queries.PARTICIPANTS
    serializer_class = ParticipantSerializer
    lookup_field = "code"

    def get_queryset(self) -> QuerySet[Participant]:
        return queries.participants(self.actor)

    @serves(actions.SET_BILLING_DETAILS, responses=ParticipantSerializer)
    def billing(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)


class Assets(mixins.ListModelMixin, Endpoint):
    """Your assets, and when you hold them."""

    access = allow(*MEMBERS, *STAFF)
    whose = queries.HOLDINGS
    serializer_class = AssetSerializer
    filterset_class = AssetFilter

    def get_queryset(self) -> QuerySet[Holding]:
        return _as_of_today(queries.holdings(self.actor))


class PublicList(mixins.ListModelMixin, Endpoint):
    access = public
    whose = PUBLIC
    authentication_classes = ()


class PublicParticipants(PublicList):
    """Every pool participant (201.1(6))."""

    serializer_class = PublicParticipantSerializer

    def get_queryset(self) -> QuerySet[Participant]:
        return queries.public_participants()


class PublicAssets(PublicList):
    """Every pool asset, with its holder (201.1(6))."""

    serializer_class = AssetSerializer
    filterset_class = AssetFilter

    def get_queryset(self) -> QuerySet[Holding]:
        return _as_of_today(queries.public_holdings())


class PublicAgents(PublicList):
    """Today's agents (201.2(6))."""

    serializer_class = PublicAgentSerializer

    def get_queryset(self) -> QuerySet[Delegation]:
        return delegations_on(local_date(timezone.now()))
