"""The web server, the workers and the scheduler, as children of one command."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress

from iso_core.errors import Refusal
from iso_portal.servers.sharing import revive

SERVICES = ("web", "worker", "scheduler", "dispatch")
_CELERY = [sys.executable, "-P", "-m", "celery", "--app", "iso_portal.celery", "--quiet"]
_GRACE_SECONDS = 15
_SHORTEST_LIFE_SECONDS = 10
_SERVER_CHECK_SECONDS = 3
_LIBC = ctypes.CDLL(None)
_SET_PARENT_DEATH_SIGNAL = 1


def address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0].rstrip(".")
        raise Refusal(f"Cannot listen on {address(host, port)}: {cause}. Check --port and --host.") from error


def web_command(host: str, port: int, processes: int) -> list[str]:
    options = ["--bind", address(host, port), "--workers", str(processes), "--threads", "4", "--log-level", "warning"]
    return [
        sys.executable,
        "-P",
        "-m",
        "gunicorn",
        *options,
        "--graceful-timeout",
        "5",
        "--no-control-socket",
        "iso_portal.wsgi",
    ]


def worker_command(processes: int) -> list[str]:
    return [
        *_CELERY,
        "worker",
        "--concurrency",
        str(processes),
        "--without-gossip",
        "--without-mingle",
        "--without-heartbeat",
    ]


def dispatch_command() -> list[str]:
    return [sys.executable, "-P", "-m", "iso_portal.servers.dispatch"]


def scheduler_command() -> list[str]:
    # It only ticks, so it needs no file to remember anything in.
    return [*_CELERY, "beat", "--scheduler", "celery.beat:Scheduler", "--max-interval", "1"]


def _end_with_parent() -> None:
    """Otherwise a `serve` that is killed outright would leave a web server holding its port."""
    if sys.platform == "linux":
        _LIBC.prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGTERM), 0, 0, 0)


def start(command: list[str], environment: Mapping[str, str] | None = None) -> "subprocess.Popen[bytes]":
    # Celery warns root about pickled messages, which this product does not accept.
    quiet = {"PYTHONWARNINGS": "ignore:::celery.platforms"}
    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=sys.__stderr__,
        env={**quiet, **(environment or os.environ)},
        start_new_session=True,
        preexec_fn=_end_with_parent,
    )


def stop(*children: "subprocess.Popen[bytes]") -> None:
    """Ask nicely, then end whatever is left of each. A job that is cut short is done again later."""
    try:
        for child in children:
            child.terminate()
        deadline = time.monotonic() + _GRACE_SECONDS
        for child in children:
            with suppress(subprocess.TimeoutExpired):
                child.wait(max(0, deadline - time.monotonic()))
    finally:
        for child in children:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
            child.wait()


def supervise(commands: Mapping[str, list[str]], ready: Callable[[], bool]) -> None:
    """Keep the services running until interrupted, calling `ready` until it returns true."""
    children: dict[str, tuple[subprocess.Popen[bytes], float]] = {}
    is_ready, checked = False, time.monotonic()
    try:
        while True:
            for name, command in commands.items():
                child, since = children.get(name, (None, 0))
                if child and child.poll() is None:
                    continue
                if child:
                    stop(child)
                    if time.monotonic() - since < _SHORTEST_LIFE_SECONDS:
                        raise Refusal(f"The {name} service stopped as soon as it started; its messages are above.")
                    print(f"The {name} service stopped, and is being started again.", file=sys.stderr)
                children[name] = start(command), time.monotonic()
            is_ready = is_ready or ready()
            if time.monotonic() - checked > _SERVER_CHECK_SECONDS:
                revive()
                checked = time.monotonic()
            time.sleep(0.2)
    finally:
        stop(*(child for child, _ in children.values()))
