from typing import Any

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.proposals import actions, queries
from iso_core.proposals.models import Proposal, ProposalDocument
from iso_core.proposals.views import ProposalFilter
from iso_core.web.downloads import file_response


class ProposalDocumentSerializer(serializers.ModelSerializer):
    class Meta:
        model = ProposalDocument
        fields = ["id", "name"]


class ProposalSerializer(serializers.ModelSerializer):
    entries = serializers.DictField(help_text="The fields of the request that was held back.")
    proposed_by = serializers.CharField(source="proposer_name")
    approvers = serializers.CharField()
    documents = ProposalDocumentSerializer(many=True)

    class Meta:
        model = Proposal
        fields = [
            *("number", "title", "action", "entries", "documents", "because", "rule"),
            *("proposed_by", "proposed_at", "approvers", "status", "closed_by", "closed_at", "note"),
        ]


class Proposals(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Acts that need a second person: those that you proposed, and those that your roles can approve."""

    access = actions.readers
    whose = queries.PROPOSALS
    serializer_class = ProposalSerializer
    filterset_class = ProposalFilter
    lookup_field = "number"
    lookup_value_regex = "PR-[0-9]+"

    def get_queryset(self) -> QuerySet[Proposal]:
        return queries.proposals(self.actor).prefetch_related("documents")

    @serves(actions.APPROVE)
    def approve(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(actions.REJECT)
    def reject(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(actions.WITHDRAW)
    def withdraw(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @extend_schema(
        parameters=[OpenApiParameter("document", int, "path")], responses={(200, "*/*"): OpenApiTypes.BINARY}
    )
    @action(detail=True, url_path="documents/(?P<document>[0-9]{1,18})")
    def document(self, request: Request, document: str, **_: Any) -> HttpResponseBase:
        """Download a file that was sent with the proposal."""
        found = get_object_or_404(self.get_object().documents, pk=document)
        return file_response(found.read(), found.name)
