from argparse import ArgumentParser
from typing import Any

from django.db import transaction
from django.utils import timezone

from iso_core import encryption
from iso_core.errors import Refusal
from iso_core.people.second_factor import reset_unreadable
from iso_core.words import count_of
from iso_portal.management import arguments
from iso_portal.management.base import PortalCommand


class Command(PortalCommand):
    help = "Encrypt every stored secret with SECRET_KEY, so that those in SECRET_KEY_FALLBACKS can be dropped."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--reset-authenticators",
            action="store_true",
            help="Remove the authenticators that no key can read, and tell their users to set up new ones.",
        )

    @transaction.atomic
    def handle(self, *args: Any, reset_authenticators: bool, **options: Any) -> None:
        reset = reset_unreadable(actor=arguments.operator(), now=timezone.now()) if reset_authenticators else 0
        if warning := encryption.warning_of_unreadable():
            raise Refusal(f"{warning} Nothing was changed.")
        encryption.rewrite_secrets(encryption.reencrypt)
        self.stdout.write(f"Encrypted {count_of(encryption.count_stored(), 'secret')} with the present key.")
        if reset:
            self.stdout.write(f"Reset the authenticators of {count_of(reset, 'user')}.")
