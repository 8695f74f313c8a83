from collections.abc import Callable
from datetime import UTC
from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import energy, money
from iso_core.api.forms import cleaned, serializer_for
from iso_core.intervals import date_and_he, start_of
from iso_core.loads.forms import ReadingForm, readable
from iso_core.web.access import allow
from settlement.nsi import deregistration, operations, queries
from settlement.nsi.forms import DeregistrationForm, InstructionForm
from settlement.nsi.models import Instruction

traders = allow(Role.TRADING)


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


def _answer(operation: Callable[..., None]) -> Any:
    def handle(self: Endpoint, request: Request, **_: Any) -> Response:
        instruction = self.get_object()
        operation(actor=self.actor, now=self.now, instruction=instruction)
        return self.show(instruction)

    handle.__name__, handle.__doc__ = operation.__name__, f"{operation.__name__.capitalize()} a proposed instruction."
    return extend_schema(request=None)(action(["post"], True, access=traders)(handle))


class Instructions(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Net settlement instructions (103.5). One party submits, and the other accepts before the gate."""

    access = allow(*MEMBERS, *STAFF)
    create_access = traders
    lookup_field = "number"
    filterset_class = InstructionFilter

    accept = _answer(operations.accept)
    decline = _answer(operations.decline)
    withdraw = _answer(operations.withdraw)

    def get_queryset(self) -> QuerySet[Instruction]:
        return queries.current_versions(self.actor).select_related("proposer")

    def get_serializer_class(self) -> type[serializers.BaseSerializer]:
        return InstructionSerializer if self.action == "list" else WarnedInstructionSerializer

    def _draft(self) -> Instruction:
        return operations.draft(
            actor=self.actor, now=self.now, **cleaned(self.request, InstructionForm, actor=self.actor)
        )

    @extend_schema(request=serializer_for(InstructionForm))
    def create(self, request: Request) -> Response:
        return self.show(operations.submit(actor=self.actor, now=self.now, instruction=self._draft()), 201)

    @extend_schema(request=serializer_for(InstructionForm), responses=EffectSerializer)
    @action(["post"], False, access=traders)
    def preview(self, request: Request) -> Response:
        """What an instruction would do to the security required of you. Nothing is submitted."""
        return Response(EffectSerializer(operations.effect_on(self.actor, self.now, self._draft())).data)

    @extend_schema(responses=EffectSerializer)
    @action(["get"], True, access=allow(*MEMBERS))
    def effect(self, request: Request, **_: Any) -> Response:
        """What accepting a proposal would do to the security required of you."""
        return Response(EffectSerializer(operations.effect_on(self.actor, self.now, self.get_object())).data)

    @extend_schema(
        request=serializer_for(ReadingForm), responses={201: InstructionSerializer(many=True)}, filters=False
    )
    @action(["post"], False, access=traders, parser_classes=[MultiPartParser], pagination_class=None)
    def file(self, request: Request) -> Response:
        """Submit every row of a file, or none."""
        with readable(cleaned(request, ReadingForm)) as (source, options):
            submitted = operations.submit_file(actor=self.actor, now=self.now, source=source, options=options)
        return Response(InstructionSerializer(submitted, many=True).data, 201)

    @extend_schema(responses=DeregistrationNoticeSerializer)
    @action(["get"], True, access=traders)
    def notice(self, request: Request, **_: Any) -> Response:
        """The notice that de-registering it needs today, and why."""
        return Response(
            DeregistrationNoticeSerializer(deregistration.soonest(self.actor, self.now, self.get_object())).data
        )

    @extend_schema(request=serializer_for(DeregistrationForm))
    @action(["post"], True, access=allow(Role.TRADING, *deregistration.ISO_DEREGISTRARS))
    def deregister(self, request: Request, **_: Any) -> Response:
        instruction = self.get_object()
        deregistration.deregister(
            actor=self.actor,
            now=self.now,
            instruction=instruction,
            **cleaned(request, DeregistrationForm, actor=self.actor),
        )
        return self.show(instruction)
