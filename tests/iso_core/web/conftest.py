import pytest
from django.contrib.auth.models import AnonymousUser
from django.contrib.messages.storage.cookie import CookieStorage

from iso_core.accounts.actors import STRANGER
from tests.conftest import NOW


@pytest.fixture
def ask(rf):
    """ask(query) or ask(post=data) is a request as a view is given it."""

    def ask(query="", post=None, actor=STRANGER):
        request = rf.get(f"/page/?{query}") if post is None else rf.post("/page/", post)
        request.actor, request.now, request.user = actor, NOW, AnonymousUser()
        request._messages = CookieStorage(request)
        return request

    return ask
