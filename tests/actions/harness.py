"""Trying an action with one valid request, as everyone who may send it and as each kind of person who may not.

Each action has an `example`, which sets the scene and says who may act. That list is written from the rules and the
manual, and never read from the declaration, so a role that is widened by mistake fails a test.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from iso_core.accounts.actors import STRANGER
from iso_core.accounts.models import Delegation, Organisation, User
from iso_core.accounts.queries import actor_in
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.actions.declaring import Action, all_actions
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.web.access import PRINCIPAL
from iso_portal.routes import all_routes
from registration.participants.models import Participant
from tests.market import organisation_of

# A role's name stands for a user with that one role: of the owner, or of ISO staff. The others are "stranger" (the
# administrator of another participant), the owner's "trading_agent", "settlement_agent" and "ended_agent",
# "newcomer" (signed in, with no organisation) and "visitor".
TRADERS = {"trading", "administrator", "trading_agent"}
SETTLERS = {"settlement", "administrator", "settlement_agent"}
OWN_USERS = {role.value for role in MEMBERS}
AGENTS = {"trading_agent", "settlement_agent"}
ALL_STAFF = {role.value for role in STAFF}


@dataclass
class Ask:
    """A valid request. A field that is left out of `data` keeps what the page shows."""

    row: object = None
    data: dict = field(default_factory=dict)
    files: dict = field(default_factory=dict)  # {field: (name, bytes)}
    api_data: dict | None = None  # where JSON is spelled differently from the page's form
    query: str = ""  # the parameters in the page's address
    owner: object = "GENCO"  # the organisation concerned, or its participant ID
    names_owner: bool = True  # if not, a stranger who sends the same is about their own business, and is not tried
    people: dict = field(default_factory=dict)  # more users to try, such as a row's author, by the name used in `may`
    is_proposed: bool = False  # it waits for a second person
    operation_checks: bool = True  # False only for an operation that writes nothing


@dataclass(frozen=True)
class Example:
    may: frozenset
    scene: Callable


EXAMPLES = {}


def example(key, *, may):
    """Register a function that sets the scene for an action and returns an `Ask`. Its parameters are fixtures."""

    def register(scene):
        assert key not in EXAMPLES, f"{key} has two examples"
        EXAMPLES[key] = Example(frozenset(may), scene)
        return scene

    return register


@dataclass
class Person:
    user: User | None
    principal: Organisation | None = None

    @property
    def actor(self):
        if self.user is None:
            return STRANGER
        return actor_in(self.user, self.principal or self.user.organisation, local_date(timezone.now()))


def cast(ask, member, staff):
    """Return one of each kind of person, by name."""
    owner = organisation_of(ask.owner) if isinstance(ask.owner, str) else ask.owner
    people = {role.value: Person(member(owner, role)) for role in MEMBERS}
    people |= {role.value: Person(staff(role)) for role in STAFF}
    people |= {"visitor": Person(None), "newcomer": Person(User.objects.create(email="new@example.com", name="New"))}
    yesterday = local_date(timezone.now()) - timedelta(days=1)
    scopes = {
        "trading_agent": ["trading"],
        "settlement_agent": ["settlement"],
        "ended_agent": ["trading", "settlement"],
    }
    for number, name in enumerate([*scopes, *(["stranger"] if ask.names_owner else [])]):
        other = Organisation.objects.create(name=f"Example {name}")
        Participant.objects.create(code=f"OTHER{number}", organisation=other)
        people[name] = Person(member(other, Role.ADMINISTRATOR), owner if name in scopes else None)
        if name in scopes:
            terms = {"start_date": date(2000, 1, 1), "end_date": yesterday if name == "ended_agent" else None}
            Delegation.objects.create(principal=owner, principal_code="OWNER", agent=other, roles=scopes[name], **terms)
    return people | {name: Person(user) for name, user in ask.people.items()}


@cache
def routes_of(key):
    return [route for route in all_routes() if route.action and route.action.key == key]


def _addresses(action, ask):
    """Return each route of the action with its address, leaving out the API's routes for other kinds of case."""
    arguments = [action.on.key_of(ask.row)] if action.on else []
    declared = {route.name: getattr(route.endpoint, "declared", None) for route in routes_of(action.key)}
    return [
        (route, reverse(route.name, args=arguments))
        for route in routes_of(action.key)
        if not (action.on and declared[route.name]) or declared[route.name].workflow.kind == ask.row.kind
    ]


def _browser(person):
    client = Client()
    if person.user:
        client.force_login(person.user)
    if person.principal:
        session = client.session
        session[PRINCIPAL] = person.principal.pk
        session.save()
    return client


def _as_shown(action, person, url):
    """Return what the form holds when its page is opened."""
    if action.page.is_button:
        return {}
    response = _browser(person).get(url)
    assert response.status_code == 200, f"{url} does not open: {response.status_code}"
    shown = {each.html_name: each.value() for each in response.context["form"]}
    return {name: value for name, value in shown.items() if value is not None and value is not False}


def _why(response):
    context = response.context or {}
    if response.get("Content-Type") == "application/json":
        return response.json()
    if "form" in context:
        return context["form"].errors or context.get("refused")
    return [str(each) for each in getattr(response.wsgi_request, "_messages", [])]


def try_action(key, ask, may, *, member, staff, api, monkeypatch):
    action = next(each for each in all_actions() if each.key == key)
    people = cast(ask, member, staff)
    assert may and may <= people.keys(), f"No such kind of person: {may - people.keys()}"
    others = {name: person for name, person in people.items() if name not in may}
    performed, perform = [], Action.perform

    def watched(self, attempt, form):
        if self is action and ask.operation_checks:
            _try_operation(action, attempt, form, others)
            others.clear()
        perform(self, attempt, form)
        if self is action:
            performed.append(attempt)

    monkeypatch.setattr(Action, "perform", watched)
    addresses = _addresses(action, ask)
    assert addresses, f"{key} has no page and no API route"
    for route, url in addresses:
        url = url if route.method or not ask.query else f"{url}?{ask.query}"
        shown = {} if route.method else _as_shown(action, people[min(may)], url)
        for name in sorted(people, key=lambda name: name not in may):
            person = people[name]
            if route.method and person.user and not person.user.roles:
                continue  # somebody with no role cannot have a token
            performed.clear()
            with transaction.atomic():
                response = _send(route, url, person, ask, shown, api)
                transaction.set_rollback(True)
            if name in may:
                assert performed and response.status_code < 400, f"{name} was refused at {url}: {_why(response)}"
                assert bool(performed[0].proposal) == ask.is_proposed, f"{name} at {url}"
            else:
                assert not performed, f"{name} got through {url}"
                is_turned_away = response.status_code in (401, 403, 404) or "/login/" in response.get("Location", "")
                # A stranger has the role, so it may be the form that finds no such asset or statement of theirs.
                assert is_turned_away or name == "stranger", f"{name} got {response.status_code} at {url}"
                assert response.status_code < 500


def _send(route, url, person, ask, shown, api):
    files = {name: SimpleUploadedFile(*file) for name, file in ask.files.items()}
    if not route.method:
        return _browser(person).post(url, shown | ask.data | files)
    body = (ask.data if ask.api_data is None else ask.api_data) | files
    headers = {"Prefer": "handling=strict", **({"Acting-For": "OWNER"} if person.principal else {})}
    if person.user is None:
        return Client().post(url)
    return api(person.user).post(url, body, format="multipart" if files else "json", headers=headers)


def _try_operation(action, attempt, form, others):
    """A program can call the operation itself, so it too must refuse them, given what a valid form gives."""
    for name, person in others.items():
        with transaction.atomic():
            try:
                action.take(person.actor, attempt.now, attempt.row, dict(form.cleaned_data))
            except Refusal:
                transaction.set_rollback(True)
            else:
                pytest.fail(f"The operation of {action.key} let {name} through")
