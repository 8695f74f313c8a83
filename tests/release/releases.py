"""The released commits, and their files as git holds them."""

import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path

import pytest

from tests.servers import clean_environment

# To guard another release, add its commit.
RELEASES = [
    "8009fdb",
]
ROOT = Path(__file__).parents[2]
# Each comes after those that it imports, so that a dataclass's bases are read before it is.
PACKAGES = ["iso_core", "registration", "markets", "settlement", "iso_portal"]


def unpack(commit, folder):
    """Write the commit's files into `folder` and return it. A commit that git lacks fails the test."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.fail(
            f"The release {commit} cannot be read, so nothing guards it. Use a full clone, or run "
            f"`git fetch --unshallow`.\n{archive.stderr.decode()}",
            pytrace=False,
        )
    with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def run_in(tree, home, *arguments, **environment):
    """Run Python on the source in `tree`, with a home of its own, and return the finished process."""
    environment = clean_environment(home) | {"PYTHONPATH": str(tree)} | environment
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=tree, env=environment, capture_output=True, text=True, timeout=900)


def output_of(process):
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def assert_none_lost(losses):
    if losses:
        pytest.fail("\n".join([f"Lost since the release ({len(losses)}):", *losses]), pytrace=False)
