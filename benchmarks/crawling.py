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
from iso_core.accounts.roles import Role
from iso_core.intervals import Period, local_date
from iso_core.people.tokens import issue_token
from iso_core.web.access import declared_access
from iso_portal.demo import SIGN_INS

FILES = ("/download/", "/documents/", ".csv", ".ics", "/pdf", "/api/", "/logout/", "/static/")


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
    """Likewise once for each side. A list that will not answer without parameters is given the demo generator's."""
    names = (str(name) for name in get_resolver().reverse_dict)
    routes = sorted(reverse(name) for name in names if re.fullmatch("api-.*-list", name))
    month = Period.of(local_date(timezone.now())).shifted(-1)
    query = f"?period={month}&date={month.shifted(-3).first_date}&he=12&asset=JAC1&point=JAC1&q=JAC"
    seen = set()
    for user in (user for user in _users() if user.roles):
        issuer = Actor("Crawler", user, user.organisation, Actor.of(user).roles | {Role.ADMINISTRATOR})
        _, secret = issue_token(actor=issuer, now=timezone.now(), name="Crawler", roles=user.roles, days=1)
        client = Client(headers={"Authorization": f"Bearer {secret}"})
        for address in routes:
            access = declared_access(resolve(address).func)
            assert access is not None
            key = (address, access.public or user.organisation_id is None)
            if key not in seen and access.admits(Actor.of(user)):
                seen.add(key)
                if (status := client.get(address).status_code) == 400:
                    status = client.get(address := address + query).status_code
                if status == 200:
                    yield client, address
