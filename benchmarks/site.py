"""A new, migrated site on durable embedded servers. Import the product's models only inside it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import django
from django.core.management import call_command
from django.utils import timezone

from iso_portal.servers.postgres import embedded_postgres
from iso_portal.servers.redis import embedded_redis


@contextmanager
def fresh_site(kept: Path | None = None) -> Iterator[Path]:
    """`kept` is a home to use again next time."""
    with (
        nullcontext(str(kept)) if kept else TemporaryDirectory() as home,
        embedded_postgres(Path(home)) as url,
        embedded_redis(Path(home)) as redis,
    ):
        os.environ.update(DATABASE_URL=url, REDIS_URL=redis, ISO_PORTAL_HOME=home)
        os.environ.update(SECRET_KEY="benchmark", DJANGO_SETTINGS_MODULE="iso_portal.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        yield Path(home)


def with_database(url: str, name: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}"


def load(folder: Path, *kinds: str, now: datetime | None = None) -> None:
    """Load the file that is named for each kind."""
    from iso_core.accounts.actors import Actor
    from iso_core.files import Source
    from iso_core.loads.operations import load_files

    for kind in kinds:
        sources = [Source(kind, folder / f"{kind}.csv")]
        load_files(actor=Actor.system("Benchmark"), now=now or timezone.now(), kind=kind, sources=sources)
