from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.whose import PUBLIC, for_staff
from iso_core.api.endpoints import Endpoint
from iso_core.api.forms import cleaned, serializer_for
from iso_core.desks.api import serializer_of
from iso_core.desks.forms import HourForm
from iso_core.web.access import public
from markets.dispatch.alarms import watch
from markets.dispatch.inputs import inputs_at
from markets.dispatch.pricing import published_merit_order
from markets.dispatch.tables import InputTable, MeritTable
from markets.facilities.access import staff


class MeritOrder(Endpoint):
    """An hour's available blocks, cheapest first, once the hour is 60 days old."""

    access = public
    whose = PUBLIC
    authentication_classes = ()
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[serializer_for(HourForm)], responses=serializer_of(MeritTable)(many=True))
    def list(self, request: Request, **_: Any) -> Response:
        hour = cleaned(request, HourForm, request.query_params, actor=self.actor)["hour"]
        return Response(serializer_of(MeritTable)(published_merit_order(hour, self.now), many=True).data)


class DispatchInputs(Endpoint):
    """How old each input to dispatch is, and what is wrong with it. Asking also brings the alarms up to date."""

    access = staff
    whose = for_staff()
    pagination_class = None
    filter_backends = ()

    @extend_schema(responses=serializer_of(InputTable, False)(many=True))
    def list(self, request: Request, **_: Any) -> Response:
        inputs = watch(now=self.now).inputs or inputs_at(self.now)
        return Response(serializer_of(InputTable, False)(inputs, many=True).data)
