"""The demo is slow to make, so it is made once for each state of the source, and copied into the tests that need it."""

import shutil
from datetime import UTC, datetime

import pytest
from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

from tests.caching import PACKAGES, fingerprint, kept

_SOURCES = (*(f"{package}/**/*" for package in PACKAGES), "templates/**/*", "tests/conftest.py", "tests/demo.py")
_SOURCE_KEY = fingerprint(*_SOURCES)  # read now, while the files are still the code that this process runs
NOW = datetime(2026, 12, 18, 18, tzinfo=UTC)


def _models():
    rest = ("auth", "contenttypes")
    return [each for each in apps.get_models(include_auto_created=True) if each._meta.app_label not in rest]


def _save(folder):
    with connection.cursor() as cursor:
        for table in (each._meta.db_table for each in _models()):
            with cursor.copy(f"COPY {table} TO STDOUT") as copy:
                (folder / table).write_bytes(b"".join(map(bytes, copy)))


@transaction.atomic
def _restore(folder):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")  # no triggers, so any order will do
        for table in (each._meta.db_table for each in _models()):
            with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                copy.write((folder / table).read_bytes())
        for statement in connection.ops.sequence_reset_sql(no_style(), _models()):
            cursor.execute(statement)
        cursor.execute("SET LOCAL session_replication_role = origin")


@pytest.fixture
def demo(db, settings, time_machine, tmp_path_factory, pytestconfig):
    from iso_portal.demo import count_rows, seed_once

    settings.DEMO, settings.MEDIA_ROOT = True, tmp_path_factory.mktemp("media")
    for name, value in settings.DEMO_BANK.items():
        setattr(settings, name, value)
    time_machine.move_to(NOW)
    with kept(pytestconfig, "demo", _SOURCE_KEY) as (folder, is_made):
        if is_made:
            _restore(folder)
            count_rows()
            shutil.copytree(folder / "media", settings.MEDIA_ROOT, dirs_exist_ok=True)
        else:
            seed_once(NOW)
            _save(folder)
            shutil.copytree(settings.MEDIA_ROOT, folder / "media")
