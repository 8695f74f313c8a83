from datetime import UTC
from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import MEMBERS, Role
from iso_core.actions.api import named, serves
from iso_core.actions.declaring import Action
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import energy, money
from iso_core.intervals import date_and_he, start_of
from iso_core.web.access import allow
from settlement.nsi import actions, deregistration, operations, queries
from settlement.nsi.models import Instruction


class IntervalSerializer(serializers.Serializer):
    date = serializers.DateField()
    he = serializers.CharField()
    start_at = serializers.DateTimeField(default_timezone=UTC)

    def to_representation(self, instance: int) -> dict[str, Any]:
        day, he = date_and_he(instance)
        return super().to_representation({"date": day, "he": he, "start_at": start_of(instance)})


class InstructionSerializer(serializers.ModelSerializer):
    seller = serializers.CharField(source="source.participant.code")
    source_asset = serializers.CharField(source="source.asset.code")
    buyer = serializers.CharField(source="sink.participant.code")
    sink_asset = serializers.CharField(source="sink.asset.code")
    mwh = energy(allow_null=True)
    first_hour = IntervalSerializer(source="start_hour")
    last_hour = IntervalSerializer()
    deregistered_from = IntervalSerializer(source="deregistered_hour", allow_null=True)
    gate_at = serializers.DateTimeField(help_text="The last instant at which it can be accepted.")
    proposer = serializers.CharField(allow_null=True)

    class Meta:
        model = Instruction
        fields = [
            "number",
            "name",
            "status",
            "seller",
            "source_asset",
            "buyer",
            "sink_asset",
            "mwh",
            "percent",
            "first_hour",
            "last_hour",
            "deregistered_from",
            "gate_at",
            "proposer",
        ]


class WarnedInstructionSerializer(InstructionSerializer):
    warnings = serializers.SerializerMethodField(help_text="For the seller: percentages of its source that pass 100.")

    class Meta(InstructionSerializer.Meta):
        fields = [*InstructionSerializer.Meta.fields, "warnings"]

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_warnings(self, instruction: Instruction) -> list[str]:
        if self.context["view"].actor.organisation != instruction.seller:
            return []
        return queries.oversold({instruction.source_id}, instruction if instruction.status == "proposed" else None)


class EffectSerializer(serializers.Serializer):
    before = money(help_text="The security required of you now.")
    after = money()
    held = money()
    shortfall = money()


class DeregistrationNoticeSerializer(serializers.Serializer):
    business_days = serializers.IntegerField()
    earliest_date = serializers.DateField()
    reason = serializers.CharField()


class InstructionFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(choices=Instruction.Status.choices)


def _answer(declared: Action) -> Any:
    """Return the route of an action that answers with the instruction as it then stands."""

    def show(self: Endpoint, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)

    return serves(declared)(named(declared.name, show))


class Instructions(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Net settlement instructions (103.5). One party submits, and the other accepts before the gate."""

    access = actions.readers
    whose = queries.INSTRUCTIONS
    create_access = actions.SUBMIT.access
    lookup_field = "number"
    filterset_class = InstructionFilter

    accept = _answer(actions.ACCEPT)
    decline = _answer(actions.DECLINE)
    withdraw = _answer(actions.WITHDRAW)

    def get_queryset(self) -> QuerySet[Instruction]:
        return queries.current_versions(self.actor).select_related("proposer")

    def get_serializer_class(self) -> type[serializers.BaseSerializer]:
        return InstructionSerializer if self.action == "list" else WarnedInstructionSerializer

    @serves(actions.SUBMIT)
    def create(self, request: Request) -> Response:
        return self.show(self.attempt.result, 201)

    @serves(actions.PREVIEW, responses=EffectSerializer)
    def preview(self, request: Request) -> Response:
        return Response(EffectSerializer(self.attempt.result).data)

    @extend_schema(responses=EffectSerializer)
    @action(["get"], True, access=allow(*MEMBERS).within(Role.SETTLEMENT))
    def effect(self, request: Request, **_: Any) -> Response:
        """What accepting a proposal would do to the security required of you."""
        return Response(EffectSerializer(operations.effect_on(self.actor, self.now, self.get_object())).data)

    @serves(
        actions.SUBMIT_FILE,
        responses={201: InstructionSerializer(many=True)},
        schema={"filters": False},
        pagination_class=None,
    )
    def file(self, request: Request) -> Response:
        return Response(InstructionSerializer(self.attempt.result, many=True).data, 201)

    @extend_schema(responses=DeregistrationNoticeSerializer)
    @action(["get"], True, access=actions.traders)
    def notice(self, request: Request, **_: Any) -> Response:
        """The notice that de-registering it needs today, and why."""
        return Response(
            DeregistrationNoticeSerializer(deregistration.soonest(self.actor, self.now, self.get_object())).data
        )

    @serves(actions.DEREGISTER)
    def deregister(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)

    @serves(actions.CANCEL)
    def cancel(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)


# Released names
from settlement.nsi.actions import traders as traders
