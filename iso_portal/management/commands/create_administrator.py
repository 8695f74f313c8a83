from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils import timezone

from iso_core.accounts.roles import Role
from iso_core.errors import Refusal
from iso_core.people.telling import tell_overseers
from iso_core.people.users import create_user, password_link
from iso_portal.management import arguments
from iso_portal.management.base import PortalCommand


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
            user = create_user(actor=actor, now=now, email=email, name=name[:200], roles=roles)
            tell_overseers(actor, now, "user.unseconded", f"{user.email} was made an ISO administrator by command")
        self.stdout.write(f"With the portal running, choose a password within three days at:\n{password_link(user)}")
