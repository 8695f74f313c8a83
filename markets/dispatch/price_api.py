"""The routes of an hour's minutes, and of why one minute has its price."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.whose import PUBLIC, for_staff
from iso_core.api.endpoints import Endpoint
from iso_core.api.forms import cleaned, serializer_for
from iso_core.api.schema import SingleSchema
from iso_core.desks.api import serializer_of
from iso_core.intervals import hour_of
from iso_core.money import ENERGY_PLACES
from iso_core.web.access import public
from markets.dispatch.forms import AnyHourForm, MinuteForm
from markets.dispatch.price_tables import BlockTable, CauseTable, MinuteTable
from markets.dispatch.reasons import minute_prices, reason_for
from markets.facilities.access import staff

_MinuteSerializer: Any = serializer_of(MinuteTable, False)
_BlockSerializer: Any = serializer_of(BlockTable)


class PriceReasonSerializer(serializers.Serializer):
    minute = _MinuteSerializer()
    origin = serializers.CharField(help_text="Which dispatch the blocks are from.")
    demand_mw = serializers.DecimalField(None, ENERGY_PLACES, allow_null=True)
    setters = _BlockSerializer(many=True, help_text="The blocks that set the price.")
    offered_below_mw = serializers.DecimalField(None, ENERGY_PLACES)
    dispatched_below_mw = serializers.DecimalField(None, ENERGY_PLACES)
    causes = serializer_of(CauseTable, False)(many=True, help_text="Why the rest of what was cheaper did not run.")
    blocks = _BlockSerializer(many=True, help_text="Every offered block, in merit order.")


class MinutePrices(Endpoint):
    """An hour's one-minute prices, and how each was made. With no date and HE, the last is the price now."""

    access = public
    whose = PUBLIC
    authentication_classes = ()
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[serializer_for(AnyHourForm)], responses=_MinuteSerializer(many=True))
    def list(self, request: Request, **_: Any) -> Response:
        hour = cleaned(request, AnyHourForm, request.query_params, actor=self.actor).get("hour", hour_of(self.now))
        return Response(_MinuteSerializer(minute_prices(hour, self.now), many=True).data)


class PriceReasons(Endpoint):
    """The block that set a minute's price, and why those below it were not enough, as they stood then."""

    access = staff
    whose = for_staff()
    schema = SingleSchema()
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[serializer_for(MinuteForm)], responses=PriceReasonSerializer)
    def list(self, request: Request, **_: Any) -> Response:
        asked = cleaned(request, MinuteForm, request.query_params, actor=self.actor)
        return Response(PriceReasonSerializer(reason_for(self.actor, self.now, **asked)).data)
