from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import STAFF
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import money
from iso_core.desks.api import serializer_of
from iso_core.intervals import Period
from iso_core.web.access import allow
from settlement.cycle.api import PERIOD_IN_PATH
from settlement.opening.parallel.comparing import PARALLEL_RUNS, parallel_run
from settlement.opening.parallel.tables import ComparedSubtotalTable

_Subtotal = serializer_of(ComparedSubtotalTable, False)


class ParallelLineSerializer(serializers.Serializer):
    participant = serializers.CharField()
    asset = serializers.CharField(help_text="Empty on a share of an allocation.")
    code = serializers.CharField()
    billed = money()
    calculated = money()
    difference = money(help_text="Calculated less billed.")
    finding = serializers.CharField()


class ParallelRunSerializer(serializers.Serializer):
    period = serializers.CharField(source="run.period")
    run = serializers.IntegerField(source="run.pk")
    warnings = serializers.ListField(child=serializers.CharField())
    total = _Subtotal()
    lines = ParallelLineSerializer(many=True, help_text="The largest difference is first.")


class ParallelRuns(Endpoint):
    """A month's latest run, set against what another system billed for it, before tax."""

    access = allow(*STAFF)
    whose = PARALLEL_RUNS
    pagination_class = None
    filter_backends = ()
    lookup_field = "period"

    @extend_schema(parameters=[PERIOD_IN_PATH], responses=ParallelRunSerializer)
    def retrieve(self, request: Request, period: str) -> Response:
        return Response(ParallelRunSerializer(parallel_run(Period.parse(period))).data)
