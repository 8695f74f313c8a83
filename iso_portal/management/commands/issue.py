from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from iso_core.intervals import Period
from iso_portal.management import arguments
from iso_portal.management.base import PortalCommand
from settlement.statements.models import Kind
from settlement.statements.operations import issue_statements
from settlement.tariff.statements import issue_tariff


class Command(PortalCommand):
    help = (
        "Settle and issue a month's statements: an administrator's audited override of the calendar and the approver."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("period", type=arguments.period, metavar="YYYY-MM")
        parser.add_argument("kind", choices=Kind.values)
        parser.add_argument("--accept-gaps", action="store_true", help="count missing readings as zero, as an estimate")

    def handle(self, *args: Any, period: Period, kind: str, accept_gaps: bool, **options: Any) -> None:
        if kind == Kind.TARIFF:
            self.stdout.write(
                issue_tariff(actor=arguments.operator(), now=timezone.now(), period=period, override=True).message
            )
            return
        with arguments.shown_progress() as progress:
            issued = issue_statements(
                actor=arguments.operator(),
                now=timezone.now(),
                period=period,
                kind=Kind(kind),
                override=True,
                accept_gaps=accept_gaps,
                progress=progress,
            )
        if issued.issue.run and not issued.is_repeat:
            self.warn([*issued.issue.run.warnings, *(f"{gap} Counted as zero." for gap in issued.issue.run.gaps)])
        self.stdout.write(issued.message)
