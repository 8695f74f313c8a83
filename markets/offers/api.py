from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import energy
from iso_core.api.forms import cleaned, serializer_for
from iso_core.intervals import date_and_he, hours_between
from markets.facilities.access import trading_readers
from markets.facilities.queries import TRADED
from markets.offers.forms import OTHER_TERMS, BlockSerializer, GridChoiceForm
from markets.offers.queries import offers_in

_TERMS = {
    "acknowledgement": serializers.CharField(),
    "is_standing": serializers.BooleanField(),
    "blocks": BlockSerializer(many=True),
    "available_mw": energy(),
    "reason": serializers.CharField(allow_blank=True),
}
TermsInForceSerializer = type("TermsInForceSerializer", (serializers.Serializer,), _TERMS | OTHER_TERMS)


class HourInForceSerializer(serializers.Serializer):
    he = serializers.CharField()
    offer = TermsInForceSerializer(allow_null=True)


class OffersInForce(Endpoint):
    """The energy offer or bid that counts in each hour of a day, for one of your assets."""

    access = trading_readers
    whose = TRADED
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[serializer_for(GridChoiceForm)], responses=HourInForceSerializer(many=True))
    def list(self, request: Request, **_: Any) -> Response:
        asked = cleaned(request, GridChoiceForm, request.query_params, actor=self.actor)
        holding_id, hours = asked["asset"].pk, hours_between(asked["date"], asked["date"])
        found = offers_in(hours, holding_ids=[holding_id])
        rows = [{"he": date_and_he(hour)[1], "offer": found.get((holding_id, hour))} for hour in hours]
        return Response(HourInForceSerializer(rows, many=True).data)
