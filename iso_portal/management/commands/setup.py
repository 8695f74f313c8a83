import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from datetime import datetime
from getpass import getpass
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import timezone

from iso_core.accounts.actors import Actor
from iso_core.errors import Refusal
from iso_core.installation.models import Installation
from iso_core.intervals import local_date
from iso_portal.management import arguments
from iso_portal.management.base import PortalCommand
from settlement.opening.setup import details, files, first_period, mail_server
from settlement.opening.setup.steps import setup_for

_DETAILS = ("name", "address", "gst_number")
_BANK = ("bank", "institution", "transit", "account")
_MAIL = ("mail_server", "mail_sender", "mail_port", "mail_security", "mail_user", "mail_password_file")


class Command(PortalCommand):
    help = "Store the ISO's details, its mail server or the first period, and list what is still to be set up."

    def add_arguments(self, parser: ArgumentParser) -> None:
        period = parser.add_mutually_exclusive_group()
        period.add_argument(
            "--first-period", type=arguments.period, metavar="YYYY-MM", help="the first month that is billed here"
        )
        period.add_argument("--clear-first-period", action="store_true")
        iso = parser.add_argument_group("how statements name the ISO")
        iso.add_argument("--name")
        iso.add_argument("--address", action="append", metavar="LINE", help="once for each line")
        iso.add_argument("--gst-number")
        bank = parser.add_argument_group("the ISO's bank account, all four together")
        for name in _BANK:
            bank.add_argument(f"--{name}")
        mail = parser.add_argument_group("mail")
        mail.add_argument("--mail-server", metavar="HOST")
        mail.add_argument("--mail-sender", metavar="ADDRESS")
        mail.add_argument("--mail-security", choices=Installation.Security.values, help="starttls by default")
        mail.add_argument("--mail-port", type=int, metavar="N", help="by default, the usual one for the security")
        mail.add_argument("--mail-user", metavar="NAME")
        mail.add_argument("--mail-password-file", type=Path, metavar="FILE", help="without it, a terminal is asked")
        mail.add_argument("--forget-mail-server", action="store_true", help="go back to EMAIL_URL")
        mail.add_argument("--test-mail", metavar="ADDRESS", help="send a test message")
        opening = parser.add_argument_group("opening files")
        opening.add_argument("--none", action="append", default=[], metavar="KIND", help="there is no such file")
        opening.add_argument("--expect", action="append", default=[], metavar="KIND", help="take that back")

    def handle(self, *args: Any, **options: Any) -> None:
        actor, now, password = arguments.operator(), timezone.now(), _password(options)
        with transaction.atomic():
            results = list(_store(actor, now, options, password))
        for result in results:
            self.stdout.write(result)
        if address := options["test_mail"]:
            if failure := mail_server.send_test_message(actor=actor, now=now, address=address).mail_failure:
                raise Refusal(f"The test message was not sent. {failure}")
            self.stdout.write(f"The server took the test message. Check that it reaches {address}.")
        missing = setup_for(actor, local_date(now)).missing
        self.stdout.write("Still missing:" if missing else "Nothing is missing.")
        for step in missing:
            how = f"iso-portal {step.command}" if step.command else "Sign in, and open Going live."
            self.stdout.write(f"- {step.title}. {step.summary}\n    {how}")


def _store(actor: Actor, now: datetime, options: dict[str, Any], password: str) -> Iterator[str]:
    """Store all that the options give, and yield a sentence for each part."""
    if (period := options["first_period"]) or options["clear_first_period"]:
        is_changed = first_period.set_first_period(actor=actor, now=now, period=period)
        standing = f"{period.name} is the first month that is billed here." if period else "There is no first period."
        yield standing if is_changed else f"{standing} Nothing changed."
    if _has_any(options, _DETAILS):
        address = options["address"] and "\n".join(options["address"])
        details.set_details(
            actor=actor, now=now, name=options["name"], address=address, gst_number=options["gst_number"]
        )
        yield "Saved the ISO's details."
    if _has_any(options, _BANK, needs=_BANK):
        iso = details.set_bank_account(actor=actor, now=now, **{name: options[name] for name in _BANK})
        yield f"Statements will say to pay {details.account_in_words(iso)}."
    if options["forget_mail_server"]:
        mail_server.forget_mail_server(actor=actor, now=now)
        yield "Forgot the mail server and its password."
    if _has_any(options, _MAIL, needs=("mail_server", "mail_sender")):
        mail_server.set_mail_server(
            actor=actor,
            now=now,
            host=options["mail_server"],
            sender=options["mail_sender"],
            security=options["mail_security"] or Installation.Security.STARTTLS,
            port=options["mail_port"],
            username=options["mail_user"] or "",
            password=password,
        )
        yield "Saved the mail server."
    for kind in options["none"]:
        yield f"{files.skip_file(actor=actor, now=now, kind=kind).title}: there are none to bring in."
    for kind in options["expect"]:
        yield f"{files.expect_file(actor=actor, now=now, kind=kind).title}: a file is still to come."


def _has_any(options: dict[str, Any], names: tuple[str, ...], needs: tuple[str, ...] = ()) -> bool:
    """Return whether any of some options was given, and refuse if one that the others need was not."""
    if all(options[name] is None for name in names):
        return False
    if lacking := [f"--{name.replace('_', '-')}" for name in needs if options[name] is None]:
        raise Refusal(f"Give {' and '.join(lacking)} as well. Nothing was changed.")
    return True


def _password(options: dict[str, Any]) -> str:
    """Return the mail password. It is never an argument, which other users of the machine could read."""
    if path := options["mail_password_file"]:
        try:
            return str(path.read_text(encoding="utf-8-sig", errors="replace").rstrip("\r\n"))
        except OSError as error:
            raise Refusal(f"{path} cannot be read: {error.strerror}.") from error
    is_at_terminal = sys.stdin is not None and sys.stdin.isatty()
    return getpass("Mail password (empty keeps the stored one): ") if options["mail_user"] and is_at_terminal else ""
