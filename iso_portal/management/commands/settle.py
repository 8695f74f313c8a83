from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from iso_portal.management import arguments
from iso_portal.management.base import PortalCommand
from settlement.runs.operations import raise_if_refused, settle


class Command(PortalCommand):
    help = "Calculate a settlement run. With a range of days it is indicative, and can never be issued."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("period", type=arguments.period, metavar="YYYY-MM")
        parser.add_argument("--from", dest="first_date", type=arguments.day, metavar="DATE")
        parser.add_argument("--to", dest="last_date", type=arguments.day, metavar="DATE", help="included")
        parser.add_argument("--accept-gaps", action="store_true", help="count missing readings as zero, as an estimate")

    def handle(self, *args: Any, **options: Any) -> None:
        with arguments.shown_progress() as progress:
            chosen = {name: options[name] for name in ("period", "first_date", "last_date", "accept_gaps")}
            run = raise_if_refused(settle(actor=arguments.operator(), now=timezone.now(), progress=progress, **chosen))
        self.warn([*run.warnings, *(f"{gap} Counted as zero." for gap in run.gaps)])
        if run.imbalance_warning and not run.is_indicative:
            self.warn([run.imbalance_warning])
        marks = [
            mark for mark, applies in (("indicative", run.is_indicative), ("estimated", run.is_estimated)) if applies
        ]
        self.stdout.write(", ".join([f"{run}: {run.first_date} to {run.last_date}", *marks]))
        for label, figure in run.balance.report() if run.balance else []:
            self.stdout.write(f"  {label:<32}{figure:>24}")
