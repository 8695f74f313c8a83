from typing import Any

from allauth.account.adapter import DefaultAccountAdapter

from iso_core.notices.mail import send_or_keep


class Adapter(DefaultAccountAdapter):
    def render_mail(self, *args: Any, **options: Any) -> Any:
        """Signing up and resetting a password carry on while the mail server is down."""
        message = super().render_mail(*args, **options)
        message.send = lambda: send_or_keep(message.to[0], message.subject, message.body)
        return message
