"""Keeping a secret unreadable in the database and its backups.

The key comes from SECRET_KEY. Those in SECRET_KEY_FALLBACKS still decrypt, until `iso-portal rekey` has run. An app
that stores encrypted values registers with both hooks, so that they are counted and rewritten with all the others.
"""

from base64 import urlsafe_b64encode
from collections.abc import Callable

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.utils.crypto import salted_hmac

from iso_core.errors import Refusal
from iso_core.hooks import Hook

_MARK = "fernet:"

stored_secrets: Hook[[], list[str]] = Hook("stored_secrets")  # return each value as it is stored
rewrite_secrets: Hook[[Callable[[str], str]], None] = Hook("rewrite_secrets")  # pass each through the function


class Unreadable(Refusal):
    """None of this installation's keys decrypts a stored value."""

    code = "unreadable_secret"


def encrypt(text: str) -> str:
    """Return the text as it is to be stored."""
    return _MARK + _keys().encrypt(text.encode()).decode()


def decrypt(stored: str) -> str:
    """Return the text of a stored value. One that was never encrypted is returned as it is."""
    if not stored.startswith(_MARK):
        return stored
    try:
        return _keys().decrypt(stored.removeprefix(_MARK).encode()).decode()
    except InvalidToken as error:
        raise Unreadable("This was encrypted with a key that the portal no longer has. Tell the ISO.") from error


def is_readable(stored: str) -> bool:
    """Return whether one of the keys decrypts a stored value."""
    try:
        decrypt(stored)
    except Unreadable:
        return False
    return True


def reencrypt(stored: str) -> str:
    """Return a stored value under the present key. One that cannot be read is kept, as its key may yet be found."""
    return encrypt(decrypt(stored)) if is_readable(stored) else stored


def count_stored() -> int:
    """Return how many secrets the apps have stored."""
    return sum(map(len, stored_secrets()))


def warning_of_unreadable() -> str:
    """Return what an operator must do about the stored secrets that cannot be read, or "" if there are none."""
    count = sum(not is_readable(stored) for found in stored_secrets() for stored in found)
    if not count:
        return ""
    return (
        f"This SECRET_KEY cannot read {count:,} of the stored secrets, and people whose authenticators are among them "
        "cannot sign in. Put the former key (the old home's secret-key file, if none was set) in SECRET_KEY_FALLBACKS "
        "and run `iso-portal rekey`. If it is lost, run `iso-portal rekey --reset-authenticators`."
    )


def _keys() -> MultiFernet:
    secrets = [settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS]
    derived = (salted_hmac("iso_core.encryption", "at rest", each, algorithm="sha256").digest() for each in secrets)
    return MultiFernet([Fernet(urlsafe_b64encode(key)) for key in derived])
