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
