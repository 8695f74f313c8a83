from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.api.endpoints import Endpoint
from iso_core.web.access import signed_in
from iso_portal.pages.search import FOUND, find


class SearchTextSerializer(serializers.Serializer):
    q = serializers.CharField(max_length=200, help_text="Part of a name, an ID or a number.")


class FoundSerializer(serializers.Serializer):
    kind = serializers.CharField()
    key = serializers.CharField(help_text="Its ID or number.")
    description = serializers.CharField()


class Search(Endpoint):
    """The participants, assets, cases, instructions and statements that match, up to 15 of each.

    Staff who read the ledger also find an account by its reference, and a payment by its bank reference.
    """

    access = signed_in
    whose = FOUND
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[SearchTextSerializer], responses=FoundSerializer(many=True))
    def list(self, request: Request) -> Response:
        text = self.valid(SearchTextSerializer, request.query_params)["q"]
        return Response(FoundSerializer([*find(self.actor, text)], many=True).data)
