from datetime import timedelta

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import MEMBERS, Role
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import energy, money
from iso_core.api.schema import SingleSchema
from iso_core.intervals import local_date
from iso_core.web.access import allow
from settlement.credit.models import DailyPosition
from settlement.credit.needs import needs_of, shown_position
from settlement.credit.outlook import outlook
from settlement.credit.queries import POSITIONS


class PositionSerializer(serializers.Serializer):
    as_of = serializers.DateField()
    periods = serializers.ListField(child=serializers.CharField(), help_text="The months whose readings are used.")
    volume_basis = serializers.CharField(help_text="readings, estimate or staff")
    net_mwh = energy()
    forward_mwh = energy()
    price = serializers.DecimalField(None, 6, allow_null=True, help_text="Shown to six decimals, and used unrounded.")
    pool_obligation = money()
    forward_obligation = money()
    other_obligations = money()
    minimum = money()
    obligation = money()
    rating = serializers.CharField(allow_blank=True)
    rating_limit = money()
    unsecured_limit = money()
    security_required = money()
    security_held = money()
    shortfall = money()


class OutlookSerializer(serializers.Serializer):
    month_mwh = energy()
    month_amount = money()
    through_date = serializers.DateField(allow_null=True)
    unpaid = money()
    run_out_date = serializers.DateField(allow_null=True)


class DailyPositionSerializer(serializers.ModelSerializer):
    class Meta:
        model = DailyPosition
        fields = ["date", "obligation", "cover"]


class ApprovalNeedSerializer(serializers.Serializer):
    case = serializers.CharField(help_text="The number of your application, or of a transfer to you.")
    position = PositionSerializer(allow_null=True, help_text="As approval would leave it; null if that is not known.")
    obstacles = serializers.ListField(child=serializers.CharField(), help_text="What approval would be refused for.")


class CreditPositionSerializer(serializers.Serializer):
    position = PositionSerializer()
    outlook = OutlookSerializer(allow_null=True)
    history = DailyPositionSerializer(many=True, help_text="The last year.")
    approvals = ApprovalNeedSerializer(many=True, required=False)


class CreditPosition(Endpoint):
    """Your obligations against your cover today (103.3), and what an application or a transfer to you needs."""

    access = allow(*MEMBERS).within(Role.SETTLEMENT)
    whose = POSITIONS
    schema = SingleSchema()

    @extend_schema(responses=CreditPositionSerializer)
    def list(self, request: Request) -> Response:
        organisation, today = self.actor.organisation, local_date(self.now)
        assert organisation is not None
        position = shown_position(self.actor, self.now, organisation)
        history = DailyPosition.objects.filter(
            organisation=organisation, date__gt=today - timedelta(days=365)
        ).order_by("date")
        found = {"position": position, "outlook": outlook(self.actor, position), "history": history}
        approvals = needs_of(self.actor, self.now, organisation)
        return Response(CreditPositionSerializer({**found, "approvals": approvals}).data)
