"""`iso-portal`: Django's commands, with whatever servers they need started first and stopped afterwards."""

import os
import runpy
import signal
import sys
from contextlib import ExitStack
from importlib.metadata import version
from importlib.util import find_spec
from io import TextIOWrapper
from pathlib import Path
from urllib.parse import urlsplit

from iso_core.errors import Refusal
from iso_portal.home import home_path, secret_key

NEEDS_REDIS = {"serve", "demo", "runserver"}
MIGRATES = {"serve", "demo"}
TAKES_ANY_SCHEMA = {"migrate", "makemigrations", "showmigrations", "backup", "restore"}
NEEDS_NO_DATABASE = {"help", "check", "routes", "spectacular", "verify", "version"}
USAGE = """Usage: iso-portal COMMAND [OPTIONS]

  demo                  Serve an invented market
  serve                 Run the web server, a worker and the scheduler
  create_administrator  Make the first of ISO staff
  setup                 Enter the ISO's details, its mail server and the first period, and list what is missing
  load                  Load files, all or nothing
  settle                Calculate a settlement run
  issue                 Issue a month's statements
  export                Write CSV to standard output
  verify                Recompute a statement from its basis file
  audit                 Recompute every issued statement, and check the ledger
  check_instructions    List net settlement instructions that net an hour twice, or lost hours to a load
  backup, restore       Save the database and attachments to a file, and bring them back
  rekey                 Encrypt stored secrets again, after a change of SECRET_KEY
  routes                List every page and API route, with the roles that it admits
  migrate               Bring an outside database up to date

`iso-portal COMMAND --help` explains one, and `iso-portal help` lists Django's too."""


def main() -> None:
    name = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if name in ("--help", "-h", "--version"):
        print(version("iso-portal") if name == "--version" else USAGE)
        return
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # an ASCII terminal must not fail work that is already stored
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
    _check_address("DATABASE_URL", "postgresql", "postgres")
    _check_address("REDIS_URL", "redis", "rediss", "unix")
    if needs_database and not _is_command(name):
        raise Refusal(f"There is no command '{name}'. `iso-portal --help` lists them.")
    is_embedded = not os.environ.get("DATABASE_URL")
    os.environ["DJANGO_SETTINGS_MODULE"] = "iso_portal.settings"
    if needs_database:
        _prepare_environment(name, servers)
    else:
        os.environ.setdefault("SECRET_KEY", os.urandom(32).hex())

    import django
    from django.core.management import execute_from_command_line
    from django.db import OperationalError, connections

    from iso_portal.servers.schema import bring_up_to_date

    django.setup()
    servers.callback(connections.close_all)
    try:
        if needs_database and name not in TAKES_ANY_SCHEMA:
            bring_up_to_date(allowed=is_embedded or name in MIGRATES, for_demo=name == "demo" and not is_embedded)
        execute_from_command_line(["iso-portal", *sys.argv[1:]])
    except OperationalError as error:
        raise Refusal(f"The database could not be used: {str(error).strip()}") from error


def _check_address(variable: str, *schemes: str) -> None:
    if not os.environ.get(variable):
        os.environ.pop(variable, None)  # an empty one counts as unset
        return
    try:
        address = urlsplit(os.environ[variable])
        is_sound = address.scheme in schemes and address.port != 0
    except ValueError:
        is_sound = False
    if not is_sound:  # the address is not repeated, because it may hold a password
        shape = f"{schemes[0]}://user:password@host:port/database"
        raise Refusal(f"{variable} must look like {shape}, with the password percent-encoded.")


def _is_command(name: str) -> bool:
    """Django can only say once it is set up, and by then it must know where the servers are."""

    def has_it(package: str) -> bool:
        spec = find_spec(package)
        folders = (spec.submodule_search_locations if spec else None) or []
        return any(Path(folder, "management", "commands", f"{name}.py").is_file() for folder in folders)

    if not name.isidentifier() or name.startswith("_"):
        return False
    return has_it("iso_portal") or any(
        map(has_it, ["django.core", *runpy.run_module("iso_portal.settings")["INSTALLED_APPS"]])
    )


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
        if os.geteuid() == 0 and (lock := home / "postgres.lock").exists() and lock.stat().st_uid != 0:
            raise Refusal(f"{home} is another user's, and root would lock them out of it. Run this as that user.")
        from iso_portal.servers.postgres import embedded_postgres

        os.environ["DATABASE_URL"] = servers.enter_context(embedded_postgres(home))
    os.environ.setdefault("PGCONNECT_TIMEOUT", "10")
    if name in NEEDS_REDIS and not os.environ.get("REDIS_URL"):
        from iso_portal.servers.redis import embedded_redis

        os.environ["REDIS_URL"] = servers.enter_context(embedded_redis(home))
