from datetime import timedelta
from typing import Any

from allauth.mfa.signals import authenticator_added
from django.dispatch import receiver
from django.http import HttpRequest

from iso_core import encryption
from iso_core.jobs.schedules import periodic
from iso_core.people import second_factor
from iso_core.people.invitation_mail import send_invitations

periodic("send invitations", every=timedelta(seconds=10))(send_invitations)
periodic("warn of unreadable secrets", every=timedelta(hours=6))(second_factor.warn_of_unreadable)
encryption.stored_secrets.register(second_factor.stored_secrets)
encryption.rewrite_secrets.register(second_factor.rewrite_secrets)


@receiver(authenticator_added)
def forget_new_secret(request: HttpRequest | None = None, **_: Any) -> None:
    """Take an app's secret out of the session, where allauth keeps it in clear while the app is being set up."""
    if request is not None:
        request.session.pop("mfa.totp.secret", None)
