from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils import timezone

from iso_core.accounts.models import User
from iso_core.accounts.queries import holders_of
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.errors import Refusal
from iso_core.people.telling import tell_overseers
from iso_core.people.users import create_user, password_link
from iso_portal.home import served_address
from iso_portal.management import arguments
from iso_portal.management.base import PortalCommand

_NOT_SERVED = (
    "This home has not been served yet, so the link is to where `iso-portal serve` listens by default. "
    "If you serve it elsewhere, run this again for a new link."
)


class Command(PortalCommand):
    help = "Make an ISO administrator, and print the link at which they choose a password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", default="")

    def handle(self, *args: Any, email: str, name: str, **options: Any) -> None:
        try:
            validate_email(email)
        except ValidationError as error:
            raise Refusal(f"'{email}' is not an e-mail address.") from error
        actor, now, roles = arguments.operator(), timezone.now(), [Role.ISO_ADMINISTRATOR]
        with transaction.atomic():
            if user := _yet_to_choose_a_password(email):
                record(actor, now, "user.link_printed", f"Printed a new link for {user.email}", user)
            else:
                user = create_user(actor=actor, now=now, email=email, name=name[:200], roles=roles)
                tell_overseers(actor, now, "user.unseconded", f"{user.email} was made an ISO administrator by command")
        served = served_address(settings.HOME)
        link = (served or settings.SITE_URL) + password_link(user).removeprefix(settings.SITE_URL)
        self.stdout.write(f"With the portal running, choose a password within three days at:\n{link}")
        if not served:
            self.stderr.write(_NOT_SERVED, self.style.WARNING)


def _yet_to_choose_a_password(email: str) -> User | None:
    """Return the ISO administrator at an address, if they have never used their link."""
    held = holders_of(Role.ISO_ADMINISTRATOR, None).filter(user__email__iexact=email, user__last_login=None).first()
    return held.user if held and not held.user.has_usable_password() else None
