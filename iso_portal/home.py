"""The folder that holds an installation's embedded servers, uploads and secret key."""

import os
import secrets
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

from platformdirs import user_data_path


def home_path() -> Path:
    given = os.environ.get("ISO_PORTAL_HOME")
    return (Path(given).expanduser() if given else user_data_path("iso-portal")).resolve()


def secret_key(home: Path) -> str:
    """The home's key, made on first use. Of two commands that make one at once, the first wins."""
    path = home / "secret-key"
    if not path.exists():
        with NamedTemporaryFile("w", dir=home) as draft:  # readable by its owner alone
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text()


def note_served_address(home: Path, url: str) -> None:
    """Keep the address at which the site is served, so that other commands on this home can link to it."""
    with suppress(OSError):  # a home that cannot be written to is no reason not to serve
        (home / "site-url").write_text(url)


def served_address(home: Path) -> str:
    """Return SITE_URL if it is set, or else where `serve` runs or last ran on this home, or else ""."""
    with suppress(OSError):
        return (os.environ.get("SITE_URL") or (home / "site-url").read_text()).strip().rstrip("/")
    return ""
