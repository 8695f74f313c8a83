"""Watching the processes that a command starts."""

import json
import re
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

import psutil

from tests.servers import COMMAND, clean_environment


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


@contextmanager
def serving(home, *options, **environment):
    command = [COMMAND, "serve", "--port", "0", "--processes", "1", *options]
    with subprocess.Popen(
        command, env=clean_environment(home) | environment, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield server, re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        finally:
            server.terminate()


def health(url):
    try:
        return json.load(urlopen(f"{url}/healthz", timeout=60))["status"]
    except HTTPError as error:
        return json.load(error)["status"]
