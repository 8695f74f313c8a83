"""Keeping the database's tables in step with the installed code."""

import sys
from pathlib import Path

from django.apps import apps
from django.core.management import call_command
from django.db import ProgrammingError, connection

from iso_core.errors import Refusal


def _rows(query: str) -> set[tuple[str, ...]]:
    try:
        with connection.cursor() as cursor:
            cursor.execute(query)
            return set(cursor.fetchall())
    except ProgrammingError:  # no such table yet
        return set()


def _is_up_to_date() -> bool:
    """Every command asks, so this compares names and imports no migration."""
    shipped = {
        (app.label, path.stem) for app in apps.get_app_configs() for path in Path(app.path).glob("migrations/[0-9]*.py")
    }
    return shipped <= _rows("SELECT app, name FROM django_migrations")


def bring_up_to_date(*, allowed: bool, for_demo: bool) -> None:
    """Apply any migrations that are due, one command at a time. `for_demo` keeps off tables that are not a demo's."""
    if _is_up_to_date():
        return
    if not allowed:
        raise Refusal("The database is not up to date. Run `iso-portal migrate` first.")
    if for_demo and connection.introspection.table_names():
        audit = apps.get_model("audit", "AuditEntry")._meta.db_table
        if not _rows(f"SELECT 1 FROM {audit} WHERE action = 'demo.seeded'"):
            raise Refusal("This database already holds tables that are not the demo's. Give the demo one of its own.")
    print("Preparing the database…", file=sys.stderr)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(hashtextextended('migrate', 0))")
    call_command("migrate", verbosity=0, skip_checks=True)
    connection.close()  # which frees the lock
