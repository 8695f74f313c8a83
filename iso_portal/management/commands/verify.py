from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from iso_core.errors import Refusal
from iso_core.words import count_of
from iso_portal.management.base import PortalCommand
from settlement.statements.verifying import verify


class Command(PortalCommand):
    help = "Recompute a statement from its basis file, with no database, and say which lines agree."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            verdicts = verify(file.read_bytes())
        except OSError as error:
            raise Refusal(f"{file} cannot be read: {error.strerror}.") from error
        for each in verdicts:
            recomputed = f"  recomputed as {each.recomputed}" if each.result == "DIFFERS" else ""
            self.stdout.write(f"{each.result:<9}{each.what:<50}{each.stated:>18}{recomputed}")
        if differing := sum(each.result == "DIFFERS" for each in verdicts):
            raise Refusal(f"The statement differs in {count_of(differing, 'amount')}.")
