from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from iso_core.words import count_of
from iso_portal.backups import back_up
from iso_portal.management.base import PortalCommand


class Command(PortalCommand):
    help = "Write the database and its attachments to one file. The site can stay up."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        self.stdout.write(f"Backed up the database and {count_of(back_up(file), 'file')} to {file}.")
