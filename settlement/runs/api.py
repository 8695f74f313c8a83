from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import MEMBERS
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import energy, money
from iso_core.intervals import Period
from iso_core.web.access import allow
from settlement.metering.api import MonthSerializer
from settlement.runs.positions import asset_positions
from settlement.runs.queries import POSITIONS


class AssetPositionSerializer(serializers.Serializer):
    asset = serializers.CharField()
    direction = serializers.CharField()
    metered_mwh = energy()
    contracted_mwh = energy()
    open_mwh = energy()
    hours_short = serializers.IntegerField(help_text="The hours in which instructions passed the reading.")
    amount = money(help_text="The open energy at the pool price.")


class ContractedPositions(Endpoint):
    """Each of your assets' instructions against its readings in a month, up to the latest reading."""

    access = allow(*MEMBERS)
    whose = POSITIONS
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[MonthSerializer], responses=AssetPositionSerializer(many=True))
    def list(self, request: Request) -> Response:
        period = Period.parse(self.valid(MonthSerializer, request.query_params)["period"])
        return Response(AssetPositionSerializer(asset_positions(self.actor, period).rows, many=True).data)
