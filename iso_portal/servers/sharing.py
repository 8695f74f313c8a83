"""Letting several commands use one embedded server: the first in starts it, and the last out stops it."""

import fcntl
import hashlib
import os
import re
import signal
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from iso_core.errors import Refusal

PATIENCE_SECONDS = 120


@contextmanager
def shared(home: Path, name: str, start: Callable[[], None], stop: Callable[[], None]) -> Iterator[None]:
    """`start` must do nothing if the server is up. The kernel frees the locks of a command that is killed."""
    with (home / f"{name}.lock").open("a") as door, (home / f"{name}.users").open("a") as users:
        try:
            fcntl.flock(door, fcntl.LOCK_EX)
            fcntl.flock(users, fcntl.LOCK_SH)
            start()
            fcntl.flock(door, fcntl.LOCK_UN)
            yield
        finally:
            # A second Ctrl-C waits until the server has stopped.
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGHUP})
            try:
                fcntl.flock(door, fcntl.LOCK_EX)
                fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                pass  # another command is still using it
            else:
                stop()
            finally:
                fcntl.flock(users, fcntl.LOCK_UN)
                signal.pthread_sigmask(signal.SIG_SETMASK, before)


def socket_folder(home: Path, name: str) -> Path:
    """A private folder in the home, or in /tmp if the home's path is too long for a socket or awkward in a URL."""
    folder = home / f"{name}.run"
    if not re.fullmatch(r"[\w./-]{1,85}", str(folder), re.ASCII):
        folder = Path("/tmp", f"iso-portal-{hashlib.sha256(os.fsencode(folder)).hexdigest()[:20]}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if found.st_mode & 0o077 or found.st_uid not in (os.geteuid(), _owner(home / name)):
        raise Refusal(f"{folder} is not private to this user. Remove it, and try again.")
    return folder


def _owner(path: Path) -> int | None:
    return path.stat().st_uid if path.exists() else None


def answers(path: Path) -> bool:
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(str(path)) == 0


def wait_until(condition: Callable[[], bool], failure: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise Refusal(failure)
        time.sleep(0.01)


def packaged_program(package: str, *patterns: str) -> Path:
    """A program that a wheel ships, found without importing the package."""
    spec = find_spec(package)
    for pattern in patterns:
        for path in Path(spec.origin).parent.glob(pattern) if spec and spec.origin else ():
            return path
    raise Refusal(f"The package {package} is not installed whole. Install it again, or use outside servers.")
