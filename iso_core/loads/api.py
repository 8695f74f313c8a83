from dataclasses import asdict
from typing import Any

from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.loads import actions, queries


class OutcomeSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    replaced = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    warnings = serializers.ListField(child=serializers.CharField())
    totals = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField()), help_text="Control totals: a label and a figure."
    )


class Loads(Endpoint):
    """For the ISO's own systems: load a file of any kind, all or nothing."""

    access = actions.loaders
    whose = queries.LOADS
    parser_classes = (MultiPartParser,)

    @serves(actions.LOAD, responses={201: OutcomeSerializer})
    def create(self, request: Request, **_: Any) -> Response:
        return Response(OutcomeSerializer(asdict(self.attempt.result.outcome)).data, 201)


# Released names
from iso_core.loads.forms import LoadForm as LoadForm
