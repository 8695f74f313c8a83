"""`iso-portal`: Django's commands, with whatever servers they need started first and stopped afterwards."""

import os
import signal
import sys
from contextlib import ExitStack
from importlib.metadata import version

from iso_core.errors import Refusal
from iso_portal.home import home_path, secret_key

NEEDS_REDIS = {"serve", "demo", "runserver"}
MIGRATES = {"serve", "demo"}
NEEDS_NO_DATABASE = {"help", "check", "spectacular"}
USAGE = """Usage: iso-portal COMMAND [OPTIONS]

  demo                  Serve an invented market
  serve                 Run the web server, a worker and the scheduler
  create_administrator  Make the first of ISO staff
  load                  Load files, all or nothing
  settle                Calculate a settlement run
  issue                 Issue a month's statements
  export                Write CSV to standard output
  migrate               Bring an outside database up to date

`iso-portal COMMAND --help` explains one, and `iso-portal help` lists Django's too."""


def main() -> None:
    name = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if name in ("--help", "-h", "--version"):
        print(version("iso-portal") if name == "--version" else USAGE)
        return
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup is to be obeyed
            signal.signal(number, signal.default_int_handler)
    try:
        with ExitStack() as servers:
            _run(name, servers)
            sys.stdout.flush()
    except Refusal as refusal:
        sys.exit(str(refusal))
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)


def _run(name: str, servers: ExitStack) -> None:
    needs_database = name not in NEEDS_NO_DATABASE and not {"--help", "-h"} & set(sys.argv)
    is_embedded = not os.environ.get("DATABASE_URL")
    os.environ["DJANGO_SETTINGS_MODULE"] = "iso_portal.settings"
    if needs_database:
        _prepare_environment(name, servers)
    else:
        os.environ.setdefault("SECRET_KEY", os.urandom(32).hex())

    import django
    from django.core.management import execute_from_command_line, get_commands
    from django.db import OperationalError, connections

    django.setup()
    servers.callback(connections.close_all)
    try:
        if needs_database and name in get_commands() and name not in ("migrate", "makemigrations", "showmigrations"):
            _migrate(allowed=is_embedded or name in MIGRATES)
        execute_from_command_line(["iso-portal", *sys.argv[1:]])
    except OperationalError as error:
        raise Refusal(f"The database could not be used: {str(error).strip()}") from error


def _prepare_environment(name: str, servers: ExitStack) -> None:
    home = home_path()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        if name == "demo":
            os.environ["ISO_PORTAL_DEMO"] = "1"
            home = home / "demo"
            home.mkdir(mode=0o711, exist_ok=True)
        os.environ["ISO_PORTAL_HOME"] = str(home)
        if not os.environ.get("SECRET_KEY"):
            os.environ["SECRET_KEY"] = secret_key(home)
    except OSError as error:
        raise Refusal(f"{home} cannot be used as the home: {error.strerror}. Set ISO_PORTAL_HOME.") from error
    if not os.environ.get("DATABASE_URL"):
        from iso_portal.servers.postgres import embedded_postgres

        os.environ["DATABASE_URL"] = servers.enter_context(embedded_postgres(home))
    elif not os.environ["DATABASE_URL"].startswith(("postgres://", "postgresql://")):
        raise Refusal("DATABASE_URL must start with postgresql://. No other database is supported.")
    if name in NEEDS_REDIS and not os.environ.get("REDIS_URL"):
        from iso_portal.servers.redis import embedded_redis

        os.environ["REDIS_URL"] = servers.enter_context(embedded_redis(home))


def _migrate(*, allowed: bool) -> None:
    from django.core.management import call_command
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    if not allowed:
        raise Refusal("The database is not up to date. Run `iso-portal migrate` first.")
    print("Preparing the database…", file=sys.stderr)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(hashtextextended('migrate', 0))")
    call_command("migrate", verbosity=0, skip_checks=True)
    connection.close()  # which frees the lock
