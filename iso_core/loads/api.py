from dataclasses import asdict
from typing import Any

from django import forms
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.api.endpoints import Endpoint
from iso_core.api.forms import cleaned, serializer_for
from iso_core.loads.forms import ReadingForm, readable
from iso_core.loads.operations import load_files
from iso_core.loads.views import loaders


class LoadForm(ReadingForm):
    kind = forms.CharField(max_length=40, help_text="As for `iso-portal load`.")
    dry_run = forms.BooleanField(required=False)


class OutcomeSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    replaced = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    warnings = serializers.ListField(child=serializers.CharField())


class Loads(Endpoint):
    """For the ISO's own systems: load a file of any kind, all or nothing."""

    access = loaders
    parser_classes = (MultiPartParser,)

    @extend_schema(request=serializer_for(LoadForm), responses={201: OutcomeSerializer})
    def create(self, request: Request, **_: Any) -> Response:
        given = cleaned(request, LoadForm)
        with readable(given) as (source, options):
            (loaded,) = load_files(
                actor=self.actor,
                now=self.now,
                kind=given["kind"],
                sources=[source],
                options=options,
                dry_run=given["dry_run"],
            )
        return Response(OutcomeSerializer(asdict(loaded.outcome)).data, 201)
