"""Watching the processes that a command starts."""

import time
from pathlib import Path

import psutil


def eventually(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return found


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def servers_in(home):
    """Both embedded servers work from a folder in their home."""
    found = psutil.process_iter(["cwd"])
    return [each for each in found if each.info["cwd"] and Path(each.info["cwd"]).is_relative_to(home)]


def postmaster(home):
    return psutil.Process(int((home / "postgres" / "postmaster.pid").read_text().split()[0]))
