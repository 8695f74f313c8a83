from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import STAFF
from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.loads import actions, queries
from iso_core.loads.models import ColumnChoice
from iso_core.web.access import allow


class OutcomeSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    replaced = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    warnings = serializers.ListField(child=serializers.CharField())
    totals = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField()), help_text="Control totals: a label and a figure."
    )
    unused_columns = serializers.ListField(child=serializers.CharField(), help_text="Headings that were not read.")
    chosen_columns = serializers.DictField(
        child=serializers.CharField(allow_blank=True), help_text="The heading that was chosen for each column."
    )
    columns_remembered = serializers.BooleanField(help_text="Whether that choice was made for an earlier file.")


class ColumnChoiceSerializer(serializers.ModelSerializer):
    headings = serializers.ListField(child=serializers.CharField())
    columns = serializers.DictField(child=serializers.CharField(allow_blank=True))

    class Meta:
        model = ColumnChoice
        fields = ("id", "kind", "headings", "columns", "file_name", "chosen_at", "chosen_by")


class Loads(Endpoint):
    """For the ISO's own systems: load a file of any kind, all or nothing."""

    access = actions.loaders
    whose = queries.LOADS
    parser_classes = (MultiPartParser,)

    @serves(actions.LOAD, responses={201: OutcomeSerializer})
    def create(self, request: Request, **_: Any) -> Response:
        return Response(OutcomeSerializer(asdict(self.attempt.result.outcome)).data, 201)


class ColumnChoices(ListModelMixin, Endpoint):
    """Which column is which, as remembered for each kind of file and set of headings."""

    access = allow(*STAFF)
    whose = queries.LOADS
    serializer_class = ColumnChoiceSerializer
    queryset = ColumnChoice.objects.none()
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[ColumnChoice]:
        return queries.column_choices(self.actor)

    @serves(actions.FORGET_COLUMNS, responses={200: ColumnChoiceSerializer})
    def forget(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)


# Released names
from iso_core.loads.forms import LoadForm as LoadForm
