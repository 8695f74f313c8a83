from typing import Any

from iso_core.errors import Refusal
from iso_core.words import count_of
from iso_portal.management.base import PortalCommand
from settlement.nsi.doubts import doubts


class Command(PortalCommand):
    help = "List net settlement instructions that net an hour twice, or that lost hours to a load. Nothing is changed."

    def handle(self, *args: Any, **options: Any) -> None:
        if found := doubts():
            raise Refusal(f"The check found {count_of(len(found), 'doubt')}.", details=found)
        self.stdout.write("No instruction nets an hour twice, or lost hours to a load.")
