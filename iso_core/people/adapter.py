from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter

from iso_core import encryption
from iso_core.notices.mail import send_or_keep


class Adapter(DefaultAccountAdapter):
    def render_mail(self, *args: Any, **options: Any) -> Any:
        """Signing up and resetting a password carry on while the mail server is down."""
        message = super().render_mail(*args, **options)
        message.send = lambda: send_or_keep(message.to[0], message.subject, message.body)
        return message


class SecondFactorAdapter(DefaultMFAAdapter):
    """It keeps authenticators' secrets and the seeds of recovery codes encrypted."""

    def encrypt(self, text: str) -> str:
        return encryption.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        try:
            return encryption.decrypt(encrypted_text)
        except encryption.Unreadable as error:
            raise encryption.Unreadable(
                "Your code cannot be checked, because the portal's key has changed since you set up your app. "
                "Tell the ISO, which can put the key back or reset your authenticator."
            ) from error
