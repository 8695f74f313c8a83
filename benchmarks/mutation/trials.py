"""Running tests against mutants: each trial in a forked process, on its own copy of one migrated database."""

import multiprocessing
import os
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any, TypeVar

import django
import psycopg
import pytest
from django.core.management import call_command
from django.db import connection

from benchmarks.mutation import planting
from benchmarks.mutation.mutants import Mutant
from benchmarks.site import with_database
from iso_portal.servers.postgres import embedded_postgres
from iso_portal.servers.redis import embedded_redis

T = TypeVar("T")
R = TypeVar("R")
_HANG_SECONDS = {signal.ITIMER_PROF: 60, signal.ITIMER_REAL: 300}  # for one test: of processor time, and by the clock
_SLOW_FIXTURES = {"demo", "portal", "worker"}  # the last two start processes, which would not have the mutant
_collected: dict[str, pytest.Item] = {}


@dataclass(frozen=True)
class Test:
    """What a test did with no mutant. One that `commits` empties the database afterwards, so it has to run last."""

    name: str
    passed: bool
    seconds: float
    commits: bool
    reached: dict[str, list[int]]  # the lines of the statements that it ran, by module


Trial = tuple[Mutant, list[str]]  # with the names of the tests to try


@contextmanager
def servers() -> Iterator[None]:
    """Start throw-away servers and migrate the database. This process imports none of the product's rules."""
    with (
        tempfile.TemporaryDirectory(prefix="iso-mutation-") as home,
        embedded_postgres(Path(home), durable=False) as url,
        embedded_redis(Path(home)) as redis,
    ):
        os.environ.update(DATABASE_URL=url, REDIS_URL=redis, ISO_PORTAL_HOME=home)
        os.environ.update(SECRET_KEY="for tests only", DJANGO_SETTINGS_MODULE="iso_portal.settings")
        tempfile.tempdir = home
        list(_forked(_migrate, [None]))
        yield


def record(folders: Sequence[str], paths: Sequence[str]) -> tuple[list[Test], list[str]]:
    """Run the quick tests in some folders, watching some modules. Return the tests, and all that they import."""
    return next(_forked(_record, [(folders, paths)]))


def try_on_import(trials: Sequence[Trial], workers: int) -> Iterator[str]:
    """Yield what caught each mutant of a constant or a table, or "". Each trial imports the product afresh."""
    for library in ("numpy", "polars", "django.test", "django.contrib.postgres.operations", "celery.app.base"):
        import_module(library)
    return _forked(_try_on_import, trials, workers)


def try_in_functions(trials: Sequence[Trial], workers: int, imports: Sequence[str]) -> list[str]:
    """Return what caught each mutant of a function, or "". This imports the product, so it has to come last."""

    def try_all() -> list[str]:
        for name in imports:
            with suppress(ImportError):  # some modules are made by others, and have no file
                import_module(name)
        import_module("django.urls").reverse("home")
        planting.find_functions([mutant.path for mutant, _ in trials])
        return list(_counted(_forked(_try_in_function, trials, workers), len(trials)))

    return _in_pytest([name for _, names in trials for name in names], try_all)[0] if trials else []


def _forked(work: Callable[[T], R], tasks: Sequence[T], workers: int = 1) -> Iterator[R]:
    with multiprocessing.get_context("fork").Pool(workers, _silence, maxtasksperchild=1) as pool:
        yield from pool.imap(work, tasks)


def _counted(results: Iterator[str], total: int) -> Iterator[str]:
    for count, result in enumerate(results, start=1):
        if count % 25 == 0:
            print(f"Tried {count} of {total} mutants of functions", flush=True)
        yield result


def _silence() -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)


def _migrate(_: None) -> None:
    django.setup()
    call_command("migrate", verbosity=0)
    connection.close()


def _record(task: tuple[Sequence[str], Sequence[str]]) -> tuple[list[Test], list[str]]:
    folders, paths = task

    def run_all() -> list[Test]:
        planting.find_functions(paths)
        for path in paths:
            planting.watch(path)
        tests, started = [], time.process_time()
        quick = [name for name, item in _collected.items() if _is_quick(item)]
        for name, passed in _run(quick):
            seconds, started = time.process_time() - started, time.process_time()
            reached = {
                path: [line for _, line in its] for path, its in groupby(sorted(planting.reached), itemgetter(0))
            }
            tests.append(Test(name, passed, seconds, _commits(_collected[name]), reached))
            planting.reached.clear()
        return tests

    if not (found := _in_pytest(folders, run_all)):
        raise RuntimeError(f"pytest cannot collect the tests in {', '.join(folders)}. Run it to see why.")
    return found[0], [name for name in sys.modules if not name.endswith("__main__")]


def _is_quick(item: pytest.Item) -> bool:
    return not item.get_closest_marker("slow") and _SLOW_FIXTURES.isdisjoint(getattr(item, "fixturenames", ()))


def _commits(item: pytest.Item) -> bool:
    marked = any(each.kwargs.get("transaction") for each in item.iter_markers("django_db"))
    return marked or "transactional_db" in getattr(item, "fixturenames", ())


def _try_on_import(trial: Trial) -> str:
    mutant, names = trial
    planting.plant_on_import(mutant)
    try:
        django.setup()
    except Exception:
        return "importing it"
    found = _in_pytest(names, lambda: _first_failure(names)) if names else [""]
    return found[0] if found else "importing its tests"


def _try_in_function(trial: Trial) -> str:
    mutant, names = trial
    planting.plant_in_function(mutant)
    return _first_failure(names) if names else ""


def _first_failure(names: Sequence[str]) -> str:
    return next((name for name, passed in _run(names) if not passed), "")


class _Plugin:
    """Takes pytest's own loop over, and keeps pytest-django from making a database."""

    failed = False

    def __init__(self, work: Callable[[], Any]) -> None:
        self.work, self.results = work, list[Any]()

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        class Database:  # registered after pytest-django, so that this fixture wins
            @pytest.fixture(scope="session")
            def django_db_setup(self) -> None:
                pass

        session.config.pluginmanager.register(Database())

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        _collected.update({item.nodeid: item for item in session.items})
        if not session.testsfailed:
            self.results.append(self.work())
        return True

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        _Plugin.failed |= report.failed

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        raise excinfo.value


def _in_pytest(names: Sequence[str], work: Callable[[], R]) -> list[R]:
    """Collect the files of some tests and do the work. Return its result in a list, or [] if they are broken."""
    plugin, files = _Plugin(work), sorted({name.partition("::")[0] for name in names})
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    options = ["-p", "django", "-p", "time_machine", "-p", "no:cacheprovider", "-qq", "-s", "--tb=no", "--no-summary"]
    pytest.main([*options, *files], plugins=[plugin])
    return plugin.results


def _run(names: Sequence[str]) -> Iterator[tuple[str, bool]]:
    """Run tests in order on a new copy of the database, and yield whether each passed. One that hangs has failed."""
    for number in (signal.SIGPROF, signal.SIGALRM):
        signal.signal(number, lambda *_: pytest.fail("It hangs."))
    items, database = [_collected[name] for name in names], f"trial_{os.getpid()}"
    with psycopg.connect(with_database(os.environ["DATABASE_URL"], "template1"), autocommit=True) as server:
        server.execute(f"CREATE DATABASE {database} TEMPLATE postgres STRATEGY file_copy")
        connection.settings_dict["NAME"] = database
        try:
            for item, following in zip(items, [*items[1:], None], strict=True):
                for timer, seconds in _HANG_SECONDS.items():
                    signal.setitimer(timer, seconds)
                _Plugin.failed = False
                item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
                yield item.nodeid, not _Plugin.failed
        finally:
            server.execute(f"DROP DATABASE {database} WITH (FORCE)")
