"""Sending e-mail through the server that was stored in setting up, and saying in words why it could not be sent."""

import smtplib
import socket
import ssl
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends import smtp
from django.core.mail.backends.base import BaseEmailBackend

from iso_core import encryption
from iso_core.installation.models import Installation
from iso_core.installation.queries import installation

UNREADABLE_PASSWORD = "The mail password was stored under a key that the portal no longer has. Enter it again."
_CHECK_PORT = "Check that the port and the encryption go together: STARTTLS is usually on 587, and TLS on 465."


class UnreadablePassword(OSError):
    """No key decrypts the mail password. As when the server is down, mail waits."""


class EmailBackend(BaseEmailBackend):
    """Sends through the stored mail server, or else as the settings say.

    What is stored is read for each connection, so every process follows a change at once.
    """

    def __init__(self, fail_silently: bool = False, **options: Any) -> None:
        super().__init__(fail_silently=fail_silently)
        row = installation()
        self.sender = row.mail_sender
        if row.mail_host:
            self.backend: BaseEmailBackend = _StoredServer(row, fail_silently)
        else:
            self.backend = get_connection(settings.FALLBACK_EMAIL_BACKEND, fail_silently=fail_silently, **options)

    def open(self) -> bool | None:
        return self.backend.open()

    def close(self) -> None:
        self.backend.close()

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            if self.sender and message.from_email == settings.DEFAULT_FROM_EMAIL:
                message.from_email = self.sender
        return self.backend.send_messages(email_messages)


class _StoredServer(smtp.EmailBackend):
    def __init__(self, row: Installation, fail_silently: bool) -> None:
        self.is_readable = encryption.is_readable(row.mail_password)
        super().__init__(
            host=row.mail_host,
            port=row.mail_port,
            username=row.mail_username,
            password=encryption.decrypt(row.mail_password) if self.is_readable else "",
            use_tls=row.mail_security == Installation.Security.STARTTLS,
            use_ssl=row.mail_security == Installation.Security.TLS,
            fail_silently=fail_silently,
        )

    def open(self) -> bool | None:
        if not self.is_readable:
            raise UnreadablePassword(UNREADABLE_PASSWORD)
        try:
            return super().open()
        except OSError:
            with suppress(OSError):  # Django leaves the connection open if it cannot encrypt it or sign in
                self.close()
            raise


def server_in_use(row: Installation) -> str:
    """Return the name of the server that mail goes to, or "" if it is only written to files."""
    if row.mail_host:
        return f"{row.mail_host}, port {row.mail_port}"
    if ".filebased." in settings.FALLBACK_EMAIL_BACKEND:
        return ""
    is_smtp = ".smtp." in settings.FALLBACK_EMAIL_BACKEND
    return f"{settings.EMAIL_HOST}, port {settings.EMAIL_PORT or 25}" if is_smtp else "EMAIL_URL"


def explain_failure(error: Exception) -> str:
    """Return why a message could not be sent, and what to check."""
    match error:
        case UnreadablePassword():
            return UNREADABLE_PASSWORD
        case ssl.SSLCertVerificationError():
            return _untrusted(error)
        case socket.gaierror():
            return "No server of that name can be found. Check how it is spelt."
        case ConnectionRefusedError():
            return "Nothing is listening at that server and port. Check both, and that the server is running."
        case TimeoutError() | smtplib.SMTPServerDisconnected(__context__=TimeoutError()):
            return f"The server did not answer in time. A firewall may be in the way. {_CHECK_PORT}"
        case ssl.SSLError():
            return f"An encrypted connection could not be made. {_CHECK_PORT}"
        case smtplib.SMTPAuthenticationError():
            return f"The server did not accept the user name and password. {_reply(error.smtp_code, error.smtp_error)}"
        case smtplib.SMTPNotSupportedError() if "STARTTLS" in str(error):
            return f"The server does not offer STARTTLS on that port. {_CHECK_PORT}"
        case smtplib.SMTPNotSupportedError():
            return "The server does not take a user name and password. Leave them empty, or choose an encryption."
        case smtplib.SMTPSenderRefused():
            advice = "It may need a user name and password, or another sender."
            return f"The server refused the sender. {advice} {_reply(error.smtp_code, error.smtp_error)}"
        case smtplib.SMTPRecipientsRefused():
            replies = " ".join(_reply(*each) for each in error.recipients.values())
            return f"The server refused the recipient. Check the address, and that it relays for the portal. {replies}"
        case smtplib.SMTPConnectError() | smtplib.SMTPServerDisconnected():
            return f"What answered is not a mail server, or it hung up. {_CHECK_PORT}"
        case smtplib.SMTPResponseException():
            return f"The server refused the message. {_reply(error.smtp_code, error.smtp_error)}"
    return f"The message could not be sent: {getattr(error, 'strerror', None) or error}."


def _untrusted(error: ssl.SSLCertVerificationError) -> str:
    cause = str(getattr(error, "verify_message", error)).rstrip(".")
    return f"The server's certificate is not trusted: {cause}. Use the name that is on the certificate."


def _reply(code: int, words: bytes | str) -> str:
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    return f"It said: {code} {''.join(each for each in ' '.join(text.split()) if each.isprintable())[:200]}"
