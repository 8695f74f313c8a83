from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.actions.actions import IN_BULK
from iso_core.actions.api import serves
from iso_core.actions.bulk.operations import Outcome, Status
from iso_core.api.endpoints import Endpoint
from iso_core.api.errors import FaultSerializer


class RowOutcomeSerializer(serializers.Serializer):
    row = serializers.CharField(source="key")
    outcome = serializers.CharField(source="status", help_text=f"One of: {', '.join(Status)}.")
    title = serializers.CharField(allow_blank=True)
    terms = serializers.SerializerMethodField(help_text="What a person would read before acting, by its label.")
    error = FaultSerializer(source="refusal", allow_null=True)
    proposal = serializers.CharField(allow_null=True, help_text="Its number, if the row waits for a second person.")

    def get_terms(self, outcome: Outcome) -> dict[str, str]:
        return dict(outcome.terms)


class BulkReportSerializer(serializers.Serializer):
    results = RowOutcomeSerializer(source="outcomes", many=True)
    seen = serializers.CharField(allow_blank=True, help_text="After a preview, send this back with the same rows.")


class BulkActions(Endpoint):
    """One action on many cases, proposals or notices. The answer is a 200 that says what became of each row."""

    access = IN_BULK.access
    is_one_transaction = False

    @serves(IN_BULK, responses={200: BulkReportSerializer})
    def create(self, request: Request) -> Response:
        return Response(BulkReportSerializer(self.attempt.result).data)
