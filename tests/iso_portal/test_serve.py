import signal
from urllib.request import urlopen

import psutil
import psycopg
from django.db import OperationalError, connection

from iso_portal.servers.postgres import embedded_postgres
from tests.iso_portal.processes import eventually, health, is_alive, postmaster, servers_in, serving


def has_ticked(home):
    with embedded_postgres(home) as url, psycopg.connect(url) as database:
        ran = database.execute("SELECT name FROM jobs_schedule WHERE last_run_at IS NOT NULL").fetchall()
    return {("watch deadlines",), ("dispatch worker",)} <= set(ran)


def test_serve_runs_every_service_revives_the_dead_and_stops_them_all_on_ctrl_c(portal):
    with serving(portal.home) as (server, url):
        assert health(url) == "ok"
        assert urlopen(f"{url}/static/css/tokens.css", timeout=60).status == 200
        taken = portal("serve", "--port", url.rpartition(":")[2])
        assert taken.returncode == 1
        assert taken.stderr.startswith(f"Cannot listen on {url.removeprefix('http://')}: Address already in use.")
        eventually(lambda: has_ticked(portal.home))  # which takes the scheduler, Redis and both kinds of worker

        def children(word):
            alive = filter(is_alive, psutil.Process(server.pid).children())
            return [each for each in alive if word in " ".join(each.cmdline())]

        victims = [postmaster(portal.home), *children("redis-server"), *children(" beat ")]
        assert len(victims) == 3
        for victim in victims:
            victim.kill()
        eventually(lambda: not any(map(is_alive, victims)) and health(url) == "ok" and children(" beat "))

        family = psutil.Process(server.pid).children(recursive=True)
        server.send_signal(signal.SIGINT)
        assert server.wait(60) == 0
    eventually(lambda: not any(map(is_alive, family)))
    assert servers_in(portal.home) == []


def test_a_killed_serve_frees_its_port_and_the_next_stops_the_servers_it_left(portal):
    with serving(portal.home, "--only", "web") as (server, url):
        assert health(url) == "ok"
        family = psutil.Process(server.pid).children(recursive=True)
        web = [each for each in family if "gunicorn" in (each.as_dict(["cmdline"])["cmdline"] or ())]
        assert web
        server.kill()
    eventually(lambda: not any(map(is_alive, web)))
    with serving(portal.home, "--only", "web", "--port", url.rpartition(":")[2]) as (server, again):
        assert (again, health(url)) == (url, "ok")
    assert server.returncode == 0
    eventually(lambda: not servers_in(portal.home))


def test_the_site_is_degraded_without_redis_and_down_without_postgres(client, db, settings, tmp_path):
    progress = settings.CACHES["progress"] | {"LOCATION": f"unix://{tmp_path}/none"}
    settings.CACHES = settings.CACHES | {"progress": progress}
    response = client.get("/healthz")
    assert (response.status_code, response.json()["status"]) == (200, "degraded")

    def unreachable(*arguments):
        raise OperationalError

    with connection.execute_wrapper(unreachable):
        response = client.get("/healthz")
    assert (response.status_code, response.json()["status"]) == (503, "down")
