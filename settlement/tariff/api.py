from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import energy, money
from iso_core.api.forms import cleaned, serializer_for
from settlement.tariff import forms
from settlement.tariff.actions import estimators, readers
from settlement.tariff.charges import point_bills, setters
from settlement.tariff.estimates import estimate, rate_effects
from settlement.tariff.inputs import rates_on
from settlement.tariff.queries import CHARGES


class ChargeSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    working = serializers.CharField()
    amount = money()


class SetterSerializer(serializers.Serializer):
    title = serializers.CharField()
    start_at = serializers.DateTimeField()
    mw = energy()


class PointBillSerializer(serializers.Serializer):
    rate = serializers.CharField()
    is_estimated = serializers.BooleanField()
    rows = ChargeSerializer(many=True)
    demands = SetterSerializer(many=True)


class RateEffectSerializer(serializers.Serializer):
    customer = serializers.CharField()
    before = money()
    after = money()


class TariffCharges(Endpoint):
    """A point's charges for a month, with the quarter-hours that set them."""

    access = readers
    whose = CHARGES
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[serializer_for(forms.PointForm)], responses=PointBillSerializer(many=True))
    def list(self, request: Request, **_: Any) -> Response:
        bills = point_bills(self.actor, **cleaned(request, forms.PointForm, request.query_params))
        rows = [
            {
                "rate": b.terms.rate,
                "is_estimated": b.is_estimated or b.is_market_unread,
                "rows": b.rows,
                "demands": setters(b),
            }
            for b in bills
        ]
        return Response(PointBillSerializer(rows, many=True).data)

    @extend_schema(parameters=[serializer_for(forms.EstimateForm)], responses=ChargeSerializer(many=True))
    @action(detail=False, access=estimators)
    def estimate(self, request: Request, **_: Any) -> Response:
        """A month on Rate DTS, for any load and contract capacity."""
        given = cleaned(request, forms.EstimateForm, request.query_params)
        return Response(ChargeSerializer(estimate(rates_on(given.pop("day")), **given), many=True).data)

    @extend_schema(parameters=[serializer_for(forms.EffectForm)], responses=RateEffectSerializer(many=True))
    @action(detail=False)
    def effects(self, request: Request, **_: Any) -> Response:
        """A month's charges at its own rates, and at those in force on another day."""
        given = cleaned(request, forms.EffectForm, request.query_params)
        return Response(RateEffectSerializer(rate_effects(**given, only=self.actor.organisation), many=True).data)


# Released names
from settlement.tariff.forms import PointForm as PointForm
