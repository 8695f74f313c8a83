from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.whose import PUBLIC
from iso_core.api.endpoints import Endpoint
from iso_core.api.schema import SingleSchema
from iso_core.business_days.published import special_days
from iso_core.business_days.queries import business_calendar
from iso_core.intervals import FIRST_YEAR, LAST_YEAR, local_date
from iso_core.web.access import public


class YearSerializer(serializers.Serializer):
    year = serializers.IntegerField(
        min_value=FIRST_YEAR, max_value=LAST_YEAR, required=False, help_text="This year, if it is left out."
    )


class SettlementDatesSerializer(serializers.Serializer):
    period = serializers.CharField()
    preliminary = serializers.DateField()
    final = serializers.DateField()
    settlement = serializers.DateField()


class SpecialDaySerializer(serializers.Serializer):
    date = serializers.DateField()
    reason = serializers.CharField()
    is_business_day = serializers.BooleanField()


class CalendarSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    periods = SettlementDatesSerializer(many=True)
    special_days = SpecialDaySerializer(many=True, help_text="Bank holidays, and days that the ISO opened or closed.")


class Calendar(Endpoint):
    """The statement and settlement dates of a year's periods (103.4(20)(2))."""

    access = public
    whose = PUBLIC
    authentication_classes = ()
    schema = SingleSchema()

    @extend_schema(parameters=[YearSerializer], responses=CalendarSerializer)
    def list(self, request: Request) -> Response:
        year = self.valid(YearSerializer, request.query_params).get("year") or local_date(self.now).year
        found = {"year": year, "periods": business_calendar().settlement_year(year), "special_days": special_days(year)}
        return Response(CalendarSerializer(found).data)
