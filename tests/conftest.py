"""Fixtures for every test: people, participants, and files to load."""

import itertools
from datetime import UTC, datetime

import pytest
from django.utils import timezone

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.operations import create_user, issue_token
from iso_core.accounts.roles import Role

PASSWORD = "a long test password"
SYSTEM = Actor.system("Test")
NOW = datetime(2026, 6, 15, 18, tzinfo=UTC)
_serial = itertools.count(1)


@pytest.fixture(autouse=True)
def _quick_password_hashing(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


def _user(organisation, roles):
    n = next(_serial)
    return create_user(
        actor=SYSTEM,
        now=NOW,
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

    def load(kind, *files, register_missing=False, dry_run=False, **options):
        sources = []
        for file in files:
            if isinstance(file, str):
                text, file = file, tmp_path / f"{kind}-{next(_serial)}.csv"
                file.write_text(text)
            sources.append(Source(file.name, file))
        loaded = load_files(
            actor=SYSTEM,
            now=NOW,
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
        _, secret = issue_token(
            actor=Actor.of(user), now=timezone.now(), name="Test", roles=roles or user.roles, days=366
        )
        client = APIClient(headers={"Authorization": f"Bearer {secret}"})
        client.default_format = "json"
        return client

    return api
