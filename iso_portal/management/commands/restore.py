from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from iso_portal.backups import restore
from iso_portal.management.base import PortalCommand


class Command(PortalCommand):
    help = "Restore a backup into a new home or an empty database, and bring it up to date."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        restore(file)
        self.stdout.write(f"Restored {file}. `iso-portal audit` checks it.")
