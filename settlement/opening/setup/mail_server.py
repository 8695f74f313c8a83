"""Storing the mail server, and testing it. Its password is kept encrypted, and is never shown or audited."""

import re
from contextlib import suppress
from datetime import datetime
from email.headerregistry import Address
from email.utils import getaddresses
from ipaddress import ip_address

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.core.validators import validate_email
from django.db import transaction

from iso_core import encryption
from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.errors import Refusal
from iso_core.installation.mail import explain_failure, server_in_use
from iso_core.installation.models import Installation
from iso_core.installation.queries import iso_details
from settlement.opening.setup.storing import announce, locked_installation
from settlement.opening.window import first_issue

Security = Installation.Security
USUAL_PORTS: dict[str, int] = {Security.STARTTLS: 587, Security.TLS: 465, Security.NONE: 25}
_HOST_NAME = re.compile(r"(?=.{1,253}$)[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*")


@transaction.atomic
def set_mail_server(
    *,
    actor: Actor,
    now: datetime,
    host: str,
    sender: str,
    security: str = Security.STARTTLS,
    port: int | None = None,
    username: str = "",
    password: str = "",
) -> Installation:
    """Store the server that all mail goes through, and whom it is from.

    With no `password` the stored one is kept, but only for the same server and user, so that it goes to no other.
    """
    actor.require(Role.ISO_ADMINISTRATOR)
    if security not in Security.values:
        raise Refusal(f"The encryption is one of {', '.join(Security.values)}.", code="bad_mail_server")
    host, port = host.strip().lower(), USUAL_PORTS[security] if port is None else port
    _check_server(host, port, security, username, password)
    server = {"mail_host": host, "mail_port": port, "mail_security": security, "mail_username": username}
    row = locked_installation()
    if username and not password:
        if not row.mail_password or any(getattr(row, field) != value for field, value in server.items()):
            raise Refusal("Enter the password for this server and user.", code="needs_password")
        stored = row.mail_password
    elif encryption.is_readable(row.mail_password) and encryption.decrypt(row.mail_password) == password:
        stored = row.mail_password
    else:
        stored = encryption.encrypt(password) if password else ""
    return _store(actor, now, row, **server, mail_sender=_sender(sender), mail_password=stored)


@transaction.atomic
def forget_mail_server(*, actor: Actor, now: datetime) -> Installation:
    """Remove the stored server, sender and password, so that the settings apply again."""
    actor.require(Role.ISO_ADMINISTRATOR)
    emptied = dict.fromkeys(["mail_host", "mail_security", "mail_username", "mail_password", "mail_sender"], "")
    return _store(actor, now, locked_installation(), mail_port=None, **emptied)


@transaction.atomic
def send_test_message(*, actor: Actor, now: datetime, address: str) -> Installation:
    """Send a message at once, and store how that went. If it failed, the row's `mail_failure` says why."""
    actor.require(Role.ISO_ADMINISTRATOR)
    _check_address(address)
    row = locked_installation()
    if not (server := server_in_use(row)):
        raise Refusal("There is no mail server to test. Enter one first.", code="no_mail_server")
    body = f"{actor.name} sent this from ISO Portal, for {iso_details().name}, to check that its mail arrives.\n"
    try:
        send_mail(f"{settings.ACCOUNT_EMAIL_SUBJECT_PREFIX}Test message", body, None, [address])
        failure = ""
    except (OSError, ValueError) as error:
        failure = explain_failure(error)
    change(row, mail_tested_at=now, mail_failure=failure)
    outcome = f"It failed. {failure}" if failure else "The server took it."
    record(actor, now, "setup.mail_tested", f"Tried a test message to {address}, through {server}. {outcome}", row)
    return row


def _store(actor: Actor, now: datetime, row: Installation, **values: object) -> Installation:
    if changes := change(row, **values):
        change(row, mail_tested_at=None, mail_failure="")
        summary = f"Mail now goes to {server_in_use(row) or 'files'}."
        if changes.pop("mail_password", None):
            summary += f" The password was {'set' if row.mail_password else 'removed'}."
        record(actor, now, "setup.mail_server", summary, row, changes=changes)
        if first_issue():  # whoever runs that server can read everybody's links for resetting a password
            announce(actor, now, "setup.mail_server", "The portal's mail server has changed", summary)
    return row


def _check_server(host: str, port: int, security: str, username: str, password: str) -> None:
    faults, is_local = [], host == "localhost"
    try:
        is_local = ip_address(host).is_loopback
    except ValueError:
        if not _HOST_NAME.fullmatch(host):
            faults.append("Give the server's name alone, such as smtp.example.com, with no port or smtp:// in it.")
    if not 0 < port < 2**16:
        faults.append("A port is a number from 1 to 65535.")
    if not all(each.isascii() and each.isprintable() and len(each) <= 254 for each in (username, password)):
        faults.append("A user name or a password has at most 254 characters, and none with an accent.")
    if password and not username:
        faults.append("Give the user name that the password is for.")
    if username and security == Security.NONE and not is_local:
        faults.append("A password is not sent over the network unencrypted. Choose STARTTLS or TLS.")
    if faults:
        raise Refusal("That mail server cannot be used.", code="bad_mail_server", details=faults)


def _sender(text: str) -> str:
    """Return a sender as a mail header takes it, from an address that may have a name before it."""
    found = getaddresses([text]) if text.isprintable() and len(text) <= 254 else []
    with suppress(ValueError, ValidationError):
        ((name, address),) = found
        validate_email(address)
        return str(Address(name, addr_spec=address))
    raise Refusal("Give the sender as pool@example.com, or as The Pool <pool@example.com>.", code="bad_sender")


def _check_address(address: str) -> None:
    try:
        validate_email(address)
    except ValidationError as error:
        raise Refusal(f"'{address}' is not an e-mail address.", code="bad_address") from error
