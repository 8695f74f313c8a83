from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from iso_core.errors import Refusal
from iso_core.files import Source
from iso_core.loads.forms import parse_columns, read_options
from iso_core.loads.kinds import KINDS
from iso_core.loads.operations import load_files
from iso_portal.management import arguments
from iso_portal.management.base import PortalCommand


class Command(PortalCommand):
    help = "Load files, all or nothing. Loading the same file again changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=list(KINDS))
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--dry-run", action="store_true", help="report what would change, and store nothing")
        parser.add_argument("--date", type=arguments.day, help="the day of a Metered Volumes report with no date line")
        parser.add_argument("--date-order", choices=["dmy", "mdy"], help="how to read a date such as 01/02/2024")
        parser.add_argument("--decimal", choices=["point", "comma"], help="how to read a number such as 1,234")
        parser.add_argument("--encoding", help="the text encoding, where the file does not make it plain")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="NAME=HEADING",
            help="read the column NAME from under HEADING, in these files and later ones with the same headings",
        )
        parser.add_argument("--register-missing", action="store_true", help="register the holdings that volumes name")
        parser.add_argument("--reason", default="", help="why stored pool prices are changed; it is published")

    def handle(self, *args: Any, kind: str, files: list[Path], dry_run: bool, **options: Any) -> None:
        for file in files:
            if not file.is_file():
                raise Refusal(f"{file} is not a file." if file.exists() else f"{file} does not exist.")
        with arguments.shown_progress() as progress:
            results = load_files(
                actor=arguments.operator(),
                now=timezone.now(),
                kind=kind,
                sources=[Source(file.name.encode(errors="replace").decode(), file) for file in files],
                options=read_options({**options, "column": parse_columns(options.get("column", ()))}),
                register_missing=options["register_missing"],
                dry_run=dry_run,
                progress=progress,
                reason=options.get("reason", ""),
            )
        for loaded in results:
            outcome = loaded.outcome
            self.warn(f"{loaded.file_name}: {warning}" for warning in outcome.warnings)
            unused = outcome.unused_columns and f"Columns not used: {', '.join(outcome.unused_columns)}."
            for note in filter(None, (outcome.choice, unused)):
                self.stderr.write(f"{loaded.file_name}: {note}", str)
            self.stdout.write(
                f"{loaded.file_name}: {outcome.summary}.{'' if outcome.changes_something else ' Nothing changed.'}"
            )
            for line in (*map(": ".join, outcome.totals), *outcome.side_effects, *outcome.examples):
                self.stdout.write(f"  {line}")
        if dry_run:
            self.stdout.write("Dry run: nothing was stored.")
