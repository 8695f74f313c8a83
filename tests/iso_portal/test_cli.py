import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from benchmarks.site import with_database
from iso_portal.servers.postgres import embedded_postgres
from tests.iso_portal.processes import eventually, servers_in
from tests.servers import COMMAND, clean_environment


def test_commands_share_a_home_and_leave_no_process_behind(portal):
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda year: portal("export", "calendar", year), ["2024", "2025", "2026"]))
    assert [len(each.stdout.splitlines()) for each in results] == [13] * 3
    assert not (portal.home / "postgres" / "postmaster.pid").exists()
    assert (portal.home / "secret-key").stat().st_mode & 0o077 == 0


def test_a_refusal_names_its_cause_without_a_traceback(portal, tmp_path):
    assert portal("load", "rates", "nowhere.csv").stderr == "nowhere.csv does not exist.\n"
    refused = portal("export", "calendar", "2025", DATABASE_URL=f"postgresql:///none?host={tmp_path}")
    assert refused.returncode == 1
    assert refused.stderr.startswith("The database could not be used")


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [(["--help"], 0, "settle"), (["--version"], 0, "."), (["load", "--help"], 0, "--dry-run"), (["lod"], 1, "'lod'")],
)
def test_help_and_unknown_commands_start_no_server(tmp_path, arguments, status, said):
    home = tmp_path / "home"
    result = subprocess.run([COMMAND, *arguments], env=clean_environment(home), capture_output=True, text=True)
    assert result.returncode == status
    assert said in result.stdout + result.stderr
    assert not home.exists()


def test_a_relative_home_works_and_an_export_needs_no_redis(portal):
    result = portal("export", "calendar", "2025", ISO_PORTAL_HOME=portal.home.name, DATABASE_URL="")
    assert (result.returncode, result.stderr) == (0, "")
    assert list(portal.home.glob("redis*")) == []


@pytest.mark.parametrize(
    ("variable", "address"),
    [
        ("DATABASE_URL", "sqlite:///db"),
        ("DATABASE_URL", "postgresql://me:hush/hush@localhost/db"),
        ("REDIS_URL", "hush"),
    ],
)
def test_a_malformed_address_is_refused_without_repeating_its_password(portal, variable, address):
    refused = portal("export", "calendar", "2025", **{variable: address})
    assert refused.returncode == 1
    assert refused.stderr.startswith(f"{variable} must look like")
    assert "hush" not in refused.stderr


def test_an_upgrade_migrates_an_embedded_database_but_an_outside_one_only_when_asked(portal):
    with embedded_postgres(portal.home) as url:
        assert portal("migrate", "sessions", "zero").returncode == 0
        refused = portal("export", "calendar", "2025", DATABASE_URL=url)
        assert refused.returncode == 1
        assert refused.stderr == "The database is not up to date. Run `iso-portal migrate` first.\n"
        assert portal("export", "calendar", "2025").stderr == "Preparing the database…\n"
        assert portal("export", "calendar", "2025", DATABASE_URL=url).returncode == 0


def test_the_demo_leaves_an_outside_database_with_other_tables_untouched(portal):
    with embedded_postgres(portal.home) as url:
        with psycopg.connect(url, autocommit=True) as server:
            server.execute("CREATE DATABASE payroll")
        with psycopg.connect(url := with_database(url, "payroll"), autocommit=True) as payroll:
            payroll.execute("CREATE TABLE wages (amount numeric)")
            refused = portal("demo", "--port", "0", DATABASE_URL=url)
            tables = payroll.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'").fetchall()
    assert (refused.returncode, tables) == (1, [("wages",)])
    assert "not the demo's" in refused.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_command_stops_its_server_quietly(portal, number):
    command = [COMMAND, "shell", "-v", "0", "-c", "import time; print('ready', flush=True); time.sleep(300)"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, env=clean_environment(portal.home), stdout=pipe, stderr=pipe) as process:
        assert process.stdout.readline() == b"ready\n"
        process.send_signal(number)
        assert (process.wait(60), process.stderr.read()) == (130, b"")
    eventually(lambda: not servers_in(portal.home))


def test_a_closed_pipe_ends_a_command_quietly(portal):
    reader, writer = os.pipe()
    os.close(reader)
    command = [COMMAND, "export", "calendar", "2025"]
    result = subprocess.run(command, env=clean_environment(portal.home), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")
    assert servers_in(portal.home) == []
