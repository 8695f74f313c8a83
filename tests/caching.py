"""Keeping what is slow to make from one test run to the next, for as long as the files behind it are unchanged."""

import fcntl
import hashlib
import os
import shutil
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = sorted(each.parent.name for each in ROOT.glob("*/__init__.py") if each.parent.name != "tests")


@cache
def fingerprint(*patterns):
    """Return a digest of the files that match, and of the installed libraries' versions."""
    digest = hashlib.sha256(repr(sorted((each.name, each.version) for each in distributions())).encode())
    for file in sorted({each for pattern in patterns for each in ROOT.glob(pattern)}):
        if file.is_file() and file.suffix != ".pyc":
            digest.update(bytes(file.relative_to(ROOT)) + hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()


def _cache_folder(config, name):
    """Return a folder in pytest's cache or, if that is turned off or cannot be written, one for this run alone."""
    with suppress(AttributeError, OSError):
        if os.access(folder := config.cache.mkdir(name), os.W_OK):
            return folder
    folder = Path(os.environ["ISO_PORTAL_HOME"], f"kept-{name}")
    folder.mkdir(exist_ok=True)
    return folder


@contextmanager
def kept(config, name, key):
    """Yield a folder, and whether it already holds what `key` stands for. If not, it is empty, for the block to fill.

    One process has it at a time. What a failed block left is never used, and `pytest --cache-clear` discards it all.
    """
    parent = _cache_folder(config, name)
    folder, label = parent / "content", parent / "key"
    with (parent / "lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        is_made = label.exists() and label.read_text() == key
        if not is_made:
            label.unlink(missing_ok=True)
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
        yield folder, is_made
        label.write_text(key)
