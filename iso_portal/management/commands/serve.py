import os
import socket
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.db import connections

from iso_core.errors import Refusal
from iso_portal.home import note_served_address, served_address
from iso_portal.management.base import PortalCommand
from iso_portal.servers import services

_HOST, _PORT = "127.0.0.1", 8000


class Command(PortalCommand):
    help = "Run the web server, a Celery worker, the scheduler and the dispatch worker. Ctrl-C stops them all."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=_PORT)
        parser.add_argument("--host", default=_HOST, help="the address to listen on; loopback by default")
        parser.add_argument("--only", choices=services.SERVICES, help="run one of the four services")
        parser.add_argument("--processes", type=int, default=2, help="for the web server, and for the worker")

    def prepare(self) -> list[str]:
        """Do what must come before serving, and return lines to print under the address."""
        return []

    def handle(self, *args: Any, host: str, port: int, only: str | None, processes: int, **options: Any) -> None:
        if processes < 1:
            raise Refusal("--processes must be 1 or more.")
        has_web = only in (None, "web")
        if has_web:
            with services.listen(host, port) as probe:
                port = probe.getsockname()[1]
        reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        # A worker that runs apart, and is given no address, links its e-mails to this home's web server.
        is_apart = not has_web and (host, port) == (_HOST, _PORT)
        known = served_address(settings.HOME) if is_apart else os.environ.get("SITE_URL")
        url = os.environ["SITE_URL"] = known or f"http://{services.address(reachable, port)}"
        settings.SITE_URL = url.rstrip("/")  # this process read its settings before the port was known
        if has_web:
            note_served_address(settings.HOME, settings.SITE_URL)
        notes = self.prepare()
        connections.close_all()
        name = "dispatch worker" if only == "dispatch" else only

        def announce() -> bool:
            try:
                if has_web:
                    socket.create_connection((reachable, port), timeout=1).close()
            except OSError:
                return False
            self.stdout.write(
                "\n".join([f"ISO Portal is at {settings.SITE_URL}/" if has_web else f"The {name} is running.", *notes])
            )
            self.stdout.flush()
            return True

        commands = {
            "web": services.web_command(host, port, processes),
            "worker": services.worker_command(processes),
            "scheduler": services.scheduler_command(),
            "dispatch": services.dispatch_command(),
        }
        with suppress(KeyboardInterrupt):
            services.supervise({only: commands[only]} if only else commands, announce)
