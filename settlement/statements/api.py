from datetime import UTC
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import PeriodFilter, day, energy, money
from settlement.runs import workings
from settlement.runs.detail import FORMULAS
from settlement.statements import actions, queries
from settlement.statements.documents import FORMATS, download
from settlement.statements.instructions import payment_instructions
from settlement.statements.models import Kind, Statement, StatementLine


class LineSerializer(serializers.ModelSerializer):
    period = serializers.CharField()
    asset = serializers.CharField(source="asset_code", allow_blank=True)
    title = serializers.CharField()
    rule = serializers.CharField(allow_blank=True)
    billed_amount = money(help_text="What earlier final statements billed for this month; `amount` is the difference.")
    billed_elsewhere = money(
        allow_null=True, help_text="The part of `billed_amount` that an earlier system billed, if it billed the month."
    )
    left_unbilled = money(
        allow_null=True, help_text="The part of `billed_amount` that is an old difference from that, and is not billed."
    )
    gst_percent = serializers.DecimalField(
        9, 6, source="applied_percent", allow_null=True, help_text="Its rate of GST, or null if it is not taxed."
    )

    class Meta:
        model = StatementLine
        fields = [
            "position",
            "period",
            "basis",
            "code",
            "title",
            "rule",
            "asset",
            "description",
            "reference",
            "mwh",
            "amount",
            "billed_mwh",
            "billed_amount",
            "billed_elsewhere",
            "left_unbilled",
            "gst_percent",
            "tax_class",
            "is_estimated",
        ]


class PaymentInstructionsSerializer(serializers.Serializer):
    """Where to pay. The bank's fields are empty if the ISO had not set them when the statement was issued."""

    reference = serializers.CharField(help_text="What to quote with the payment.")
    advice = serializers.CharField()
    holder = serializers.CharField(allow_blank=True)
    bank = serializers.CharField(allow_blank=True)
    institution = serializers.CharField(allow_blank=True)
    transit = serializers.CharField(allow_blank=True)
    account = serializers.CharField(allow_blank=True)


class StatementSerializer(serializers.ModelSerializer):
    participant = serializers.CharField(source="participant_code")
    period = serializers.CharField(source="issue.period")
    kind = serializers.ChoiceField(Kind.choices, source="issue.kind")
    issued_at = serializers.DateTimeField(source="issue.issued_at")
    total = money(help_text="Positive is owed to the ISO, and negative to the participant.")
    payment_instructions = serializers.SerializerMethodField()

    class Meta:
        model = Statement
        fields = [
            "number",
            "participant",
            "name",
            "period",
            "kind",
            "issued_at",
            "due_date",
            "is_estimated",
            "gst_exempt",
            "subtotal",
            "gst",
            "total",
            "payment_instructions",
        ]

    @extend_schema_field(PaymentInstructionsSerializer(allow_null=True))
    def get_payment_instructions(self, statement: Statement) -> Any:
        found = payment_instructions(statement)
        return found and PaymentInstructionsSerializer(found).data


class StatementWithLinesSerializer(StatementSerializer):
    lines = LineSerializer(many=True)

    class Meta(StatementSerializer.Meta):
        fields = [*StatementSerializer.Meta.fields, "lines"]


class InstructionVolumeSerializer(serializers.Serializer):
    number = serializers.CharField()
    name = serializers.CharField()
    mwh = energy()


class HourSerializer(serializers.Serializer):
    date = serializers.DateField()
    he = serializers.CharField()
    start_at = serializers.DateTimeField(default_timezone=UTC)
    metered_mwh = energy()
    has_reading = serializers.BooleanField()
    instructions = InstructionVolumeSerializer(many=True)
    instructed_mwh = energy()
    mwh = energy(help_text="The quantity charged on.")
    price = serializers.DecimalField(None, None, help_text="The pool price or the rate, in $/MWh.")
    amount = serializers.DecimalField(None, None, help_text="Unrounded where the rule rounds only the line.")
    working = serializers.CharField()
    note = serializers.CharField(allow_blank=True)


class WorkingSerializer(serializers.Serializer):
    date = serializers.DateField()
    he = serializers.CharField()
    a = serializers.DecimalField(None, None, allow_null=True)
    b = serializers.DecimalField(None, None, allow_null=True)
    c = serializers.DecimalField(None, None, allow_null=True)
    d = money(allow_null=True)
    pool_price = money(allow_null=True)
    working = serializers.CharField()
    amount = money()


class LineHoursSerializer(serializers.Serializer):
    line = LineSerializer()
    formula = serializers.CharField(allow_blank=True)
    hours = HourSerializer(many=True)
    workings = WorkingSerializer(many=True, help_text="In place of `hours`, on a line that comes from dispatches.")


class MovementSerializer(serializers.Serializer):
    period = serializers.CharField()
    asset = serializers.CharField(allow_blank=True)
    code = serializers.CharField()
    before = money()
    after = money()
    difference = money()
    volume_effect = money()
    instruction_effect = money()
    price_effect = money()


class HourMovementSerializer(serializers.Serializer):
    date = serializers.DateField()
    he = serializers.CharField()
    difference = serializers.DecimalField(None, None)
    volume_effect = serializers.DecimalField(None, None)
    instruction_effect = serializers.DecimalField(None, None)
    price_effect = serializers.DecimalField(None, None)
    cause = serializers.CharField(allow_blank=True)


class ComparedLineSerializer(MovementSerializer):
    hours = HourMovementSerializer(many=True)


class DifferenceSerializer(serializers.Serializer):
    asset = serializers.CharField()
    date = serializers.DateField()
    he = serializers.CharField()
    settled_mwh = energy()
    own_mwh = energy()
    worth = money(help_text="How the energy amount would move; negative is in your favour.")
    position = serializers.IntegerField(source="line.position", allow_null=True, help_text="The line to dispute.")


class AgainstSerializer(serializers.Serializer):
    against = serializers.CharField(help_text="The number of the earlier statement.")


class DaySerializer(serializers.Serializer):
    date = day(required=False, help_text="Only this day's hours.")


class StatementFilter(django_filters.FilterSet):
    period = PeriodFilter("issue__period", help_text="YYYY-MM")
    kind = django_filters.ChoiceFilter("issue__kind", choices=Kind.choices)
    participant = django_filters.CharFilter("participant_code")


class Statements(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Issued statements (103.4(19)), newest first. They never change."""

    access = actions.readers
    whose = queries.STATEMENTS
    lookup_field = "number"
    filterset_class = StatementFilter

    def get_queryset(self) -> QuerySet[Statement]:
        return queries.statements(self.actor)

    def get_serializer_class(self) -> type[serializers.BaseSerializer]:
        return StatementSerializer if self.action == "list" else StatementWithLinesSerializer

    @extend_schema(parameters=[AgainstSerializer], responses=ComparedLineSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def comparison(self, request: Request, **_: Any) -> Response:
        """What changed since another of your statements, by line and hour, largest first."""
        later = self.get_object()
        same_party = self.get_queryset().filter(organisation=later.organisation_id)
        earlier = get_object_or_404(same_party, number=self.valid(AgainstSerializer, request.query_params)["against"])
        return Response(ComparedLineSerializer(queries.compare_statements(earlier, later), many=True).data)

    @serves(
        actions.RECONCILE,
        responses=DifferenceSerializer(many=True),
        schema={"filters": False, "description": actions.RECONCILE.intro},
        pagination_class=None,
    )
    def reconciliation(self, request: Request, **_: Any) -> Response:
        return Response(DifferenceSerializer(self.attempt.result, many=True).data)

    @extend_schema(responses=LineSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def lines(self, request: Request, **_: Any) -> Response:
        """All of a statement's lines, tax included. Their amounts add up to its total."""
        return Response(LineSerializer(self.get_object().lines.all(), many=True).data)

    @extend_schema(parameters=[DaySerializer, OpenApiParameter("position", int, "path")], responses=LineHoursSerializer)
    @action(detail=True, url_path=r"lines/(?P<position>[0-9]{1,9})/hours")
    def hours(self, request: Request, position: str, **_: Any) -> Response:
        """A line's hours, which add up to its `amount` plus its `billed_amount`."""
        line = get_object_or_404(self.get_object().lines.all(), position=position)
        only = self.valid(DaySerializer, request.query_params).get("date")
        hours = [hour for hour in queries.line_hours(line) if only in (None, hour.date)]
        rows = [each for each in queries.line_workings(line) if only in (None, each.date)]
        formula = (FORMULAS | workings.FORMULAS).get(line.code, "")
        return Response(LineHoursSerializer({"line": line, "formula": formula, "hours": hours, "workings": rows}).data)

    @extend_schema(
        parameters=[OpenApiParameter("extension", str, "path", enum=list(FORMATS))],
        responses={
            (200, each.content_type): OpenApiTypes.OBJECT if extension == "json" else OpenApiTypes.BINARY
            for extension, each in FORMATS.items()
        },
    )
    @action(detail=True, url_path=f"documents/(?P<extension>{'|'.join(FORMATS)})")
    def document(self, request: Request, extension: str, **_: Any) -> HttpResponseBase:
        """The statement as a file."""
        return download(self.get_object(), extension)
