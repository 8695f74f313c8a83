"""A new, migrated site on durable embedded servers. Import the product's models only inside it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command

from iso_portal.servers.postgres import embedded_postgres


@contextmanager
def fresh_site() -> Iterator[Path]:
    with TemporaryDirectory() as home, embedded_postgres(Path(home)) as url:
        os.environ.update(
            DATABASE_URL=url, ISO_PORTAL_HOME=home, SECRET_KEY="benchmark", DJANGO_SETTINGS_MODULE="iso_portal.settings"
        )
        django.setup()
        call_command("migrate", verbosity=0)
        yield Path(home)
