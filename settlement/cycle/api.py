"""The monthly cycle for staff's programs: what waits, the approver's review, and acceptances."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import STAFF
from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import energy, money
from iso_core.intervals import Period
from iso_core.web.access import allow
from settlement.cycle import actions, queries
from settlement.cycle.models import Preparation
from settlement.cycle.review import review_of

PERIOD_IN_PATH = OpenApiParameter("period", str, OpenApiParameter.PATH, description="The month, as YYYY-MM.")
_OF_A_MONTH = {"parameters": [PERIOD_IN_PATH]}


def _sentences(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class WaitingMonthSerializer(serializers.Serializer):
    period = serializers.CharField()
    cause = serializers.CharField(
        help_text="One of imbalance, correction and takeover (a month billed elsewhere lacks data)."
    )
    run = serializers.IntegerField(allow_null=True, help_text="The run that is out of balance. Other causes have none.")
    reasons = _sentences(help_text="It is empty for a correction that can now be settled, and is still to be billed.")


class WaitingCorrectionSerializer(serializers.Serializer):
    period = serializers.CharField()
    reasons = _sentences(help_text="It is empty once the correction can be settled.")


class ImbalanceAcceptanceSerializer(serializers.Serializer):
    period = serializers.CharField()
    imbalance_mwh = energy(source="run.balance.imbalance_mwh", help_text="Consumption less supply, as accepted.")
    accepted_at = serializers.DateTimeField()
    accepted_by = serializers.CharField()
    reason = serializers.CharField()


class CarriedMonthSerializer(serializers.Serializer):
    period = serializers.CharField(source="run.period")
    basis = serializers.CharField()
    run = serializers.IntegerField(source="run.pk")
    warnings = _sentences(source="run.warnings")
    gaps = _sentences(source="run.gaps")
    gaps_accepted_by = _sentences()
    supply_mwh = energy(source="run.balance.supply_mwh")
    consumption_mwh = energy(source="run.balance.consumption_mwh")
    imbalance_percent = serializers.DecimalField(5, 2, source="run.balance.imbalance_percent")
    remainder = money(source="run.balance.remainder", help_text="Money in for energy, less money out.")
    imbalance_warning = serializers.CharField(source="run.imbalance_warning", help_text="Empty within the limit.")
    is_waiting = serializers.BooleanField()
    acceptance = ImbalanceAcceptanceSerializer(allow_null=True)


class AssetMovementSerializer(serializers.Serializer):
    period = serializers.CharField()
    basis = serializers.CharField(help_text="The initial is against the month before, and others against the billed.")
    asset = serializers.CharField()
    asset_name = serializers.CharField()
    participant = serializers.CharField()
    participant_name = serializers.CharField()
    mwh_before = energy()
    mwh = energy()
    amount_before = money()
    amount = money()


class OtherAmountSerializer(serializers.Serializer):
    participant = serializers.CharField()
    participant_name = serializers.CharField()
    code = serializers.CharField()
    title = serializers.CharField()
    reference = serializers.CharField(help_text="The number of the case that raised it, if one did.")
    description = serializers.CharField()
    preliminary = money(help_text="Before GST. It is zero if the preliminary statement did not have it.")
    amount = money(help_text="Before GST. It is zero if only the preliminary statement had it.")


class DraftedTotalSerializer(serializers.Serializer):
    participant = serializers.CharField()
    name = serializers.CharField()
    total = money()
    since_preliminary = money()
    other_since_preliminary = money(allow_null=True, help_text="The change in its other amounts, before GST.")
    since_last_month = money()


class FinalsReviewSerializer(serializers.Serializer):
    period = serializers.CharField(source="preparation.period")
    digest = serializers.CharField(source="preparation.digest")
    prepared_at = serializers.DateTimeField(source="preparation.prepared_at")
    approved_at = serializers.DateTimeField(source="preparation.approved_at", allow_null=True)
    issued_at = serializers.DateTimeField(source="issue.issued_at", allow_null=True)
    blockers = _sentences()
    months = CarriedMonthSerializer(many=True)
    corrections = WaitingCorrectionSerializer(many=True)
    takeover_warnings = _sentences(help_text="What these statements lack of months that an earlier system billed.")
    unusual_movements = AssetMovementSerializer(many=True)
    other_amounts = OtherAmountSerializer(
        many=True, allow_null=True, help_text="What is from no run. It is null if an earlier release prepared them."
    )
    totals = DraftedTotalSerializer(many=True)


class SettlementMonths(Endpoint):
    """The months that wait for a person, and the review of a month's prepared finals."""

    access = allow(*STAFF)
    whose = queries.REVIEWS
    pagination_class = None
    filter_backends = ()
    lookup_field = "period"

    @extend_schema(responses=WaitingMonthSerializer(many=True))
    def list(self, request: Request) -> Response:
        """List the months that are out of balance, or whose correction or takeover cannot be settled."""
        waiting = [
            *(
                (each.period, "imbalance", each.run_id, [each.run.imbalance_warning])
                for each in queries.waiting_imbalances()
            ),
            *((each.period, "correction", None, each.reasons) for each in queries.waiting_corrections()),
            *((each.period, "takeover", None, each.missing + each.doubts) for each in queries.takeover_checks()),
        ]
        waiting.sort(key=lambda each: each[:2])
        rows = [dict(zip(("period", "cause", "run", "reasons"), each, strict=True)) for each in waiting]
        return Response(WaitingMonthSerializer(rows, many=True).data)

    @extend_schema(parameters=[PERIOD_IN_PATH], responses=FinalsReviewSerializer)
    def retrieve(self, request: Request, period: str) -> Response:
        """Read all that the approval page shows of a month, once its finals are prepared."""
        preparation = get_object_or_404(Preparation.objects.all(), period=Period.parse(period))
        return Response(FinalsReviewSerializer(review_of(preparation)).data)

    @serves(
        actions.ACCEPT_IMBALANCE,
        responses=ImbalanceAcceptanceSerializer,
        schema=_OF_A_MONTH,
        url_path="accept-imbalance",
    )
    def accept_imbalance(self, request: Request, period: str) -> Response:
        return Response(ImbalanceAcceptanceSerializer(self.attempt.result).data)

    @serves(actions.WITHDRAW_IMBALANCE, responses={204: None}, schema=_OF_A_MONTH, url_path="withdraw-imbalance")
    def withdraw_imbalance(self, request: Request, period: str) -> Response:
        return Response(status=204)

    @serves(actions.WITHDRAW_GAPS, responses={204: None}, schema=_OF_A_MONTH, url_path="withdraw-gaps")
    def withdraw_gaps(self, request: Request, period: str) -> Response:
        return Response(status=204)
