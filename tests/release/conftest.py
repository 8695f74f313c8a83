import pytest

from tests.release.releases import RELEASES, unpack


@pytest.fixture(scope="session", params=RELEASES)
def release(request, tmp_path_factory):
    """Return a folder that holds a released commit's files."""
    return unpack(request.param, tmp_path_factory.mktemp(f"release-{request.param}"))
