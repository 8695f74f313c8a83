"""A pytest plugin that gives each test process real, throw-away PostgreSQL and Redis servers before Django loads."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from benchmarks.site import with_database
from iso_portal.servers import services
from iso_portal.servers.postgres import embedded_postgres
from iso_portal.servers.redis import embedded_redis

COMMAND = Path(sys.executable).with_name("iso-portal")
SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"
_OURS = ("DATABASE_URL", "REDIS_URL", "ISO_PORTAL_HOME", "SECRET_KEY", "DJANGO_SETTINGS_MODULE", "SITE_URL")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config):
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the servers are stopped then too
    stack = ExitStack()
    early_config.add_cleanup(stack.close)
    home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="iso-test-")))
    os.environ.update(
        ISO_PORTAL_HOME=str(home), SECRET_KEY="for tests only", DJANGO_SETTINGS_MODULE="iso_portal.settings"
    )
    # Parallel test processes inherit these, and each takes a database of its own on the same servers.
    if not os.environ.get("DATABASE_URL"):
        os.environ["DATABASE_URL"] = stack.enter_context(embedded_postgres(home, durable=False))
    if not os.environ.get("REDIS_URL"):
        os.environ["REDIS_URL"] = stack.enter_context(embedded_redis(home))
    if name := os.environ.get("PYTEST_XDIST_WORKER"):
        os.environ["REDIS_URL"] = _redis_database(os.environ["REDIS_URL"], int(name[2:]) % 15 + 1)


def _redis_database(url, number):
    if url.startswith("unix:"):
        return f"{url.partition('?')[0]}?db={number}"
    return urlsplit(url)._replace(path=f"/{number}").geturl()


@pytest.fixture
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("The AESO's reports are not shipped, and ../shared/data is absent.")
    return SHARED_DATA


@pytest.fixture
def worker(transactional_db):
    """A real Celery worker on the test's database."""
    from django.db import connection

    url = with_database(os.environ["DATABASE_URL"], connection.settings_dict["NAME"])
    process = services.start(services.worker_command(1), os.environ | {"DATABASE_URL": url})
    yield process
    services.stop(process)


def clean_environment(home):
    return {name: value for name, value in os.environ.items() if name not in _OURS} | {"ISO_PORTAL_HOME": str(home)}


@pytest.fixture(scope="session")
def migrated_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("migrated")
    subprocess.run(
        [COMMAND, "export", "calendar", "2025"], env=clean_environment(home), check=True, capture_output=True
    )
    yield home
    shutil.rmtree(home)


@pytest.fixture
def portal(migrated_home, tmp_path):
    """portal(*arguments) runs the installed command, from another folder and with a home of its own."""
    home = shutil.copytree(migrated_home, tmp_path / "a home")

    def portal(*arguments, **environment):
        env = clean_environment(home) | environment
        return subprocess.run([COMMAND, *arguments], env=env, cwd=tmp_path, capture_output=True, text=True, timeout=300)

    portal.home = home
    yield portal
    shutil.rmtree(home, ignore_errors=True)
