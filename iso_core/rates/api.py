from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.whose import PUBLIC
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import day
from iso_core.intervals import local_date
from iso_core.rates.queries import rate_histories
from iso_core.web.access import public


class RateDateSerializer(serializers.Serializer):
    date = day(required=False, help_text="Today, if it is left out.")


class RateStepSerializer(serializers.Serializer):
    effective_date = serializers.DateField()
    value = serializers.DecimalField(18, 6)


class RateSerializer(serializers.Serializer):
    name = serializers.CharField(source="definition.name")
    title = serializers.CharField(source="definition.title")
    unit = serializers.CharField(source="definition.unit")
    rule = serializers.CharField(source="definition.rule", allow_blank=True)
    value = serializers.DecimalField(18, 6, allow_null=True, help_text="In force on the date; null if none is.")
    steps = RateStepSerializer(many=True, help_text="Every value that has been set, earliest first.")


class Rates(Endpoint):
    """The schedule of ISO fees (103.6(2)), and the other rates that statements use."""

    access = public
    whose = PUBLIC
    authentication_classes = ()
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[RateDateSerializer], responses=RateSerializer(many=True))
    def list(self, request: Request) -> Response:
        asked = self.valid(RateDateSerializer, request.query_params).get("date") or local_date(self.now)
        rates = [
            {
                "definition": history.definition,
                "value": history.on(asked),
                "steps": [{"effective_date": start, "value": value} for start, value in history.steps],
            }
            for history in rate_histories()
        ]
        return Response(RateSerializer(rates, many=True).data)
