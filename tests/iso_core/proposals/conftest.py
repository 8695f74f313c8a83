"""A manual adjustment, declared again so that even opening one needs an approver, with a page and an API route."""

from dataclasses import replace
from types import ModuleType

import pytest
from django.urls import path
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.response import Response

from iso_core.accounts.roles import Role
from iso_core.actions.api import serves
from iso_core.actions.declaring import ACTIONS, all_actions
from iso_core.actions.views import page
from iso_core.api.endpoints import Endpoint
from iso_portal import urls
from tests.conftest import NOW


@pytest.fixture
def guarded(settings, time_machine, tmp_path):
    time_machine.move_to(NOW)
    opening = next(each for each in all_actions() if each.key == "start.adjustment")
    action = ACTIONS["test.adjustment"] = replace(opening, group="test", approvers=(Role.ISO_APPROVER,))

    class Guarded(Endpoint):
        access = action.access
        parser_classes = (JSONParser, MultiPartParser)

        @serves(action)
        def create(self, request):
            return Response(status=201)

    site = ModuleType("site")
    site.urlpatterns = [
        path("guarded/", page(action)),
        path("api/guarded/", Guarded.as_view({"post": "create"})),
        *urls.urlpatterns,
    ]
    settings.ROOT_URLCONF, settings.MEDIA_ROOT = site, tmp_path
    yield action
    del ACTIONS["test.adjustment"]
