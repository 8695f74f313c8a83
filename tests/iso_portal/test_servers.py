import os
import shutil
import stat

import psutil
import psycopg
import pytest
from redis import Redis

from iso_core.errors import Refusal
from iso_portal.servers import sharing, unprivileged
from iso_portal.servers.postgres import embedded_postgres
from iso_portal.servers.redis import embedded_redis
from tests.iso_portal.processes import eventually, is_alive, postmaster, servers_in


def ask(url, query):
    with psycopg.connect(url) as connection:
        return connection.execute(query).fetchone()[0]


def test_the_servers_listen_on_private_sockets_only_and_postgres_is_durable(portal):
    with embedded_postgres(portal.home) as database, embedded_redis(portal.home) as redis:
        assert [ask(database, f"SHOW {name}") for name in ("listen_addresses", "fsync")] == ["", "on"]
        assert Redis.from_url(redis).config_get("port") == {"port": "0"}
        for name in ("postgres", "redis"):
            assert stat.S_IMODE(sharing.socket_folder(portal.home, name).stat().st_mode) == 0o700
    assert servers_in(portal.home) == []


@pytest.mark.parametrize("embedded", [embedded_postgres, embedded_redis])
def test_the_last_one_out_stops_a_server_that_another_started(portal, embedded):
    first = embedded(portal.home)
    first.__enter__()
    with embedded(portal.home):
        first.__exit__(None, None, None)
        assert servers_in(portal.home)
    eventually(lambda: not servers_in(portal.home))


def test_a_home_may_have_a_long_path_with_spaces_and_accents(portal):
    home = portal.home.parent / ("données & co? " * 12)
    portal.home.rename(home)
    with embedded_postgres(home) as database, embedded_redis(home) as redis:
        assert ask(database, "SHOW data_directory") == str(home / "postgres")
        assert Redis.from_url(redis).ping()
    assert not sharing.socket_folder(home, "postgres").exists()
    shutil.rmtree(home)


def test_what_was_committed_survives_the_killing_of_postgres(portal):
    with embedded_postgres(portal.home) as database:
        with psycopg.connect(database) as connection:
            connection.execute("CREATE TABLE kept AS SELECT 42 AS answer")
        (server := postmaster(portal.home)).kill()
        eventually(lambda: not is_alive(server))
    with embedded_postgres(portal.home) as database:
        assert ask(database, "SELECT answer FROM kept") == 42


def test_a_process_id_left_on_file_that_is_now_another_program_s_is_ignored(portal):
    with embedded_postgres(portal.home):
        record = (portal.home / "postgres" / "postmaster.pid").read_text().splitlines()
    with psutil.Popen(["sleep", "300"]) as bystander:
        try:
            (portal.home / "postgres" / "postmaster.pid").write_text("\n".join([str(bystander.pid), *record[1:]]))
            with embedded_postgres(portal.home) as database:
                assert ask(database, "SELECT 1") == 1
            assert is_alive(bystander)
        finally:
            bystander.kill()


def test_a_socket_folder_that_others_can_enter_is_refused(tmp_path):
    folder = sharing.socket_folder(tmp_path, "redis")
    folder.mkdir()
    folder.chmod(0o777)
    with pytest.raises(Refusal, match="is not private"), embedded_redis(tmp_path):
        pass


def test_a_server_that_cannot_start_is_a_refusal_that_quotes_its_log(portal):
    (portal.home / "postgres" / "postgresql.auto.conf").write_text("no_such_setting = 1\n")
    with pytest.raises(Refusal, match="no_such_setting"), embedded_postgres(portal.home):
        pass


@pytest.mark.skipif(os.geteuid() != 0, reason="Only root has to start PostgreSQL as somebody else.")
def test_root_needs_no_user_namespaces_and_opens_up_no_folder(tmp_path, monkeypatch):
    def forbidden():
        raise OSError

    monkeypatch.setattr(unprivileged, "_enter_namespace", forbidden)
    tmp_path.chmod(0o700)
    (home := tmp_path / "home").mkdir(mode=0o700)
    with embedded_postgres(home, durable=False) as database:
        assert ask(database, "SELECT 1") == 1
        assert postmaster(home).username() == "nobody"
    assert [stat.S_IMODE(each.stat().st_mode) for each in (tmp_path, home)] == [0o700, 0o700]
    shutil.rmtree(home)
