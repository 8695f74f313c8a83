from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.api import fields
from iso_core.api.endpoints import Endpoint
from iso_core.api.schema import SingleSchema
from iso_core.web.access import allow
from settlement.banking.queries import BANK
from settlement.banking.reconciling import reconciliation
from settlement.banking.views import usual_day
from settlement.ledger.queries import BOOKKEEPERS


class ReconciliationQuerySerializer(serializers.Serializer):
    day = fields.day(required=False, help_text="By default, the day of the latest balance.")


class BankDifferenceSerializer(serializers.Serializer):
    cause = serializers.CharField()
    date = serializers.DateField()
    reference = serializers.CharField()
    party = serializers.CharField()
    amount = fields.money(help_text="What it adds to the bank's balance to reach the ledger's.")


class BankReconciliationSerializer(serializers.Serializer):
    day = serializers.DateField()
    bank_balance = fields.money(allow_null=True)
    ledger_balance = fields.money()
    unexplained = fields.money(allow_null=True, help_text="Positive if the bank has more than the ledger explains.")
    waiting_lines = serializers.IntegerField()
    differences = BankDifferenceSerializer(many=True)


class BankReconciliation(Endpoint):
    """The bank's balance against the ledger's at the end of a day, and what explains the difference."""

    access = allow(*BOOKKEEPERS)
    whose = BANK
    schema = SingleSchema()

    @extend_schema(parameters=[ReconciliationQuerySerializer], responses=BankReconciliationSerializer)
    def list(self, request: Request) -> Response:
        asked = ReconciliationQuerySerializer(data=request.query_params)
        asked.is_valid(raise_exception=True)
        day = asked.validated_data.get("day") or usual_day(self.now)
        return Response(BankReconciliationSerializer(reconciliation(day)).data)


ROUTES: dict[str, type[Endpoint]] = {"bank-reconciliation": BankReconciliation}
