"""Fixtures for every test: people, participants, and files to load."""

import gc
import itertools
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, time
from threading import Barrier
from types import SimpleNamespace

import pytest
from django.db import connection
from django.utils import timezone

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import STAFF, Role
from iso_core.errors import Refusal
from iso_core.intervals import at_local
from iso_core.people.tokens import issue_token
from iso_core.people.users import store_user
from tests.demo import demo  # noqa: F401
from tests.settlement.opening.smtp import mail_server  # noqa: F401

PASSWORD = "a long test password"
SYSTEM = Actor.system("Test")
NOW = datetime(2026, 6, 15, 18, tzinfo=UTC)
_serial = itertools.count(1)


def pytest_collection_finish():
    """Everything has been imported by now, and looking through it for garbage again and again is slow."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _quick_sign_in(settings):
    settings.STAFF_NEED_TOTP = False
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


def _user(organisation, roles):
    n = next(_serial)
    return store_user(  # unlike `create_user` it tells nobody, so a test's inboxes start empty
        SYSTEM,
        NOW,
        email=f"user{n}@example.com",
        name=f"Test User {n}",
        roles=roles,
        organisation=organisation,
        password=PASSWORD,
    )


@pytest.fixture
def staff(db):
    """staff(*roles) makes a member of ISO staff; `Actor.of(user)` gives the actor."""
    return lambda *roles: _user(None, roles or [Role.ISO_SETTLEMENT])


@pytest.fixture
def member(db):
    """member(organisation, *roles) makes one of an organisation's users."""
    return lambda organisation, *roles: _user(organisation, roles or [Role.READ_ONLY])


@pytest.fixture
def organisation(db):
    return Organisation.objects.create(name="Example Power Ltd.")


@pytest.fixture
def load(db, tmp_path):
    """load(kind, text or Path, ...) loads files as the system and returns the last one's outcome."""
    from iso_core.files import ReadOptions, Source
    from iso_core.loads.operations import load_files

    def load(kind, *files, register_missing=False, dry_run=False, now=NOW, **options):
        sources = []
        for file in files:
            if isinstance(file, str):
                text, file = file, tmp_path / f"{kind}-{next(_serial)}.csv"
                file.write_text(text)
            sources.append(Source(file.name, file))
        loaded = load_files(
            actor=SYSTEM,
            now=now,
            kind=kind,
            sources=sources,
            options=ReadOptions(**options),
            register_missing=register_missing,
            dry_run=dry_run,
        )
        return loaded[-1].outcome

    return load


@pytest.fixture
def api(db):
    """api(user, *roles) is a client with a new token of that user's, by default with all of their roles."""
    from rest_framework.test import APIClient

    def api(user, *roles):
        issuer = Actor("Test", user, user.organisation, Actor.of(user).roles | {Role.ADMINISTRATOR})
        _, secret = issue_token(actor=issuer, now=timezone.now(), name="Test", roles=roles or user.roles, days=366)
        client = APIClient(headers={"Authorization": f"Bearer {secret}"})
        client.default_format = "json"
        return client

    return api


@pytest.fixture
def people(load, member, staff):
    """The small market's actors: `genco`, `retail` and `trader`, and staff by role, such as `registration`."""
    from tests.market import ASSETS, organisation_of

    load("assets", ASSETS)
    members = {
        code.lower(): member(organisation_of(code), Role.ADMINISTRATOR) for code in ("GENCO", "RETAIL", "TRADER")
    }
    officers = {role.removeprefix("iso_"): staff(role) for role in STAFF}
    return SimpleNamespace(**{name: Actor.of(user) for name, user in (members | officers).items()})


def on(day, clock="10:00"):
    """An instant, from Alberta's date and time."""
    return at_local(date.fromisoformat(day), time.fromisoformat(clock))


def at_once(*acts):
    """Run each on a connection of its own, starting together, and return its result or its refusal."""
    barrier = Barrier(len(acts))

    def attempt(act):
        try:
            barrier.wait()
            return act()
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(acts)) as pool:
        return list(pool.map(attempt, acts))
