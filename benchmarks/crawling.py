"""Finding one address of every page and API list that the demo's roles can open."""

import re
from collections import deque
from collections.abc import Iterator
from html import unescape
from urllib.parse import urlsplit

from django.test import Client
from django.urls import get_resolver, resolve, reverse
from django.utils import timezone

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import User
from iso_core.accounts.operations import issue_token
from iso_core.accounts.roles import Role
from iso_portal.demo import SIGN_INS

FILES = ("/download/", "/documents/", ".csv", ".ics", "/api/", "/logout/", "/static/")


def _users() -> list[User]:
    return [User.objects.get(email=each.email) for each in SIGN_INS]


def pages() -> Iterator[tuple[Client, str]]:
    """Each is visited once as staff and once as a participant, who sees other rows."""
    seen = set()
    for user in _users():
        client, waiting = Client(), deque(["/", "/cases/", "/cases/new/"])
        client.force_login(user)
        while waiting:
            response = client.get(address := waiting.popleft())
            if response.status_code == 200:
                yield client, address
            for link in map(unescape, re.findall(r'href="(/[^"]*)"', response.text)):
                if not any(part in link for part in FILES) and "export=" not in link:
                    path = urlsplit(link).path
                    name = resolve(path).view_name
                    key = (name, path[:9] if name == "cases:detail" else "", user.organisation_id is None)
                    if key not in seen:
                        seen.add(key)
                        waiting.append(link)


def api_lists() -> Iterator[tuple[Client, str]]:
    left = sorted(reverse(name) for name in get_resolver().reverse_dict if re.fullmatch("api-.*-list", str(name)))
    for user in sorted(_users(), key=lambda each: each.organisation_id is not None):
        if user.roles:
            issuer = Actor("Crawler", user, user.organisation, Actor.of(user).roles | {Role.ADMINISTRATOR})
            _, secret = issue_token(actor=issuer, now=timezone.now(), name="Crawler", roles=user.roles, days=1)
            client = Client(headers={"Authorization": f"Bearer {secret}"})
            for address in [each for each in left if client.get(each).status_code == 200]:
                left.remove(address)
                yield client, address
