"""Letting several commands use one embedded server: the first in starts it, and the last out stops it."""

import fcntl
import hashlib
import os
import re
import signal
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from iso_core.errors import Refusal

PATIENCE_SECONDS = 120
_in_use: list[tuple[Path, Callable[[], None]]] = []


@contextmanager
def shared(home: Path, name: str, start: Callable[[], None], stop: Callable[[], None]) -> Iterator[None]:
    """`start` must do nothing if the server is up. The kernel frees the locks of a command that is killed."""
    entry = (home / f"{name}.lock", start)
    with entry[0].open("a") as gate, (home / f"{name}.users").open("a") as users:
        _in_use.append(entry)
        try:
            fcntl.flock(gate, fcntl.LOCK_EX)
            fcntl.flock(users, fcntl.LOCK_SH)
            start()
            fcntl.flock(gate, fcntl.LOCK_UN)
            yield
        finally:
            _in_use.remove(entry)
            with _uninterrupted():
                try:
                    fcntl.flock(gate, fcntl.LOCK_EX)
                    fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    pass  # another command is still using it
                else:
                    stop()
                finally:
                    fcntl.flock(users, fcntl.LOCK_UN)


def revive() -> None:
    """Start again any embedded server that this command uses and that has died."""
    for path, start in _in_use:
        with path.open("a") as gate:
            fcntl.flock(gate, fcntl.LOCK_EX)
            start()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    # Masking the signals would not do: another thread would take them, and Python would still raise here.
    before = {each: signal.signal(each, signal.SIG_IGN) for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def socket_folder(home: Path, name: str) -> Path:
    """A folder in the home, or in /tmp if the home's path is too long for a socket or awkward in a URL."""
    folder = home / f"{name}.run"
    if re.fullmatch(r"[\w./-]{1,85}", str(folder), re.ASCII):
        return folder
    return Path("/tmp", f"iso-portal-{hashlib.sha256(os.fsencode(folder)).hexdigest()[:20]}")


def make_private(folder: Path, *other_owners: int) -> None:
    """The servers ask for no password, so the folder of a socket is all that guards it."""
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if found.st_mode & 0o077 or found.st_uid not in (os.geteuid(), *other_owners):
        raise Refusal(f"{folder} is not private to this user. Remove it, and try again.")


def answers(path: Path) -> bool:
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(str(path)) == 0


def wait_until(condition: Callable[[], bool], failure: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise Refusal(failure)
        time.sleep(0.01)


def log_file(home: Path, name: str) -> Path:
    """A server's log. One that has grown large is set aside, in place of the one before."""
    path = home / f"{name}.log"
    with suppress(FileNotFoundError):
        if path.stat().st_size > 5_000_000:
            path.replace(home / f"{name}.log.old")
    return path


def packaged_program(package: str, *patterns: str) -> Path:
    """A program that a wheel ships, found without importing the package."""
    spec = find_spec(package)
    for pattern in patterns:
        for path in Path(spec.origin).parent.glob(pattern) if spec and spec.origin else ():
            return path
    raise Refusal(f"The package {package} is not installed whole. Install it again, or use outside servers.")
