from datetime import UTC

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import MEMBERS
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import energy
from iso_core.intervals import Period, date_and_he, start_of
from iso_core.money import MISSING, mwh
from iso_core.web.access import allow
from registration.participants.queries import holdings
from settlement.metering.queries import READINGS
from settlement.metering.unheld import readings_shown


class MonthSerializer(serializers.Serializer):
    period = serializers.CharField(help_text="YYYY-MM")


class AssetMonthSerializer(MonthSerializer):
    asset = serializers.CharField()


class ReadingSerializer(serializers.Serializer):
    date = serializers.DateField()
    he = serializers.CharField()
    start_at = serializers.DateTimeField(default_timezone=UTC)
    mwh = energy()


class Volumes(Endpoint):
    """The newest readings of one of your assets, for a whole month."""

    access = allow(*MEMBERS)
    whose = READINGS
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[AssetMonthSerializer], responses=ReadingSerializer(many=True))
    def list(self, request: Request) -> Response:
        asked = self.valid(AssetMonthSerializer, request.query_params)
        holding, hours = (
            get_object_or_404(holdings(self.actor), asset__code=asked["asset"]),
            Period.parse(asked["period"]).hours,
        )
        rows = [
            dict(zip(("date", "he"), date_and_he(hour), strict=True), start_at=start_of(hour), mwh=mwh(units))
            for hour, units in zip(hours, readings_shown(self.actor, holding, hours).tolist(), strict=True)
            if units != MISSING
        ]
        return Response(ReadingSerializer(rows, many=True).data)
