from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from iso_core.intervals import Period, local_date
from iso_portal.management import arguments
from iso_portal.management.base import PortalCommand
from settlement.cycle.queries import waiting_corrections
from settlement.runs.models import Run
from settlement.statements.instructions import issuer_warnings
from settlement.statements.models import Kind
from settlement.statements.operations import Issued, issue_statements
from settlement.statements.unheard import unheard_warnings
from settlement.tariff.exports import gap_warnings
from settlement.tariff.inputs import bills_from, pinned_inputs
from settlement.tariff.statements import issue_tariff
from settlement.tariff.unserved import unserved_warnings


class Command(PortalCommand):
    help = (
        "Settle and issue a month's statements: an administrator's audited override of the calendar and the approver."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("period", type=arguments.period, metavar="YYYY-MM")
        parser.add_argument("kind", choices=Kind.values)
        parser.add_argument(
            "--accept-gaps", action="store_true", help="count missing readings as zero, as the tariff always does"
        )

    def handle(self, *args: Any, period: Period, kind: str, accept_gaps: bool, **options: Any) -> None:
        issued = self._tariff(period) if kind == Kind.TARIFF else self._pool(period, Kind(kind), accept_gaps)
        if not issued.is_repeat:
            addressees = issued.issue.statements.values_list("organisation", flat=True)
            self.warn(unheard_warnings(addressees, local_date(timezone.now())))
            self.warn(issuer_warnings(issued.issue))
        self.stdout.write(issued.message)

    def _tariff(self, period: Period) -> Issued:
        issued = issue_tariff(actor=arguments.operator(), now=timezone.now(), period=period, override=True)
        if not issued.is_repeat:
            self.warn(gap_warnings(bills_from(*pinned_inputs(issued.issue.runs[str(period)]))))
            self.warn(unserved_warnings(period))
        return issued

    def _pool(self, period: Period, kind: Kind, accept_gaps: bool) -> Issued:
        with arguments.shown_progress() as progress:
            issued = issue_statements(
                actor=arguments.operator(),
                now=timezone.now(),
                period=period,
                kind=kind,
                override=True,
                accept_gaps=accept_gaps,
                progress=progress,
            )
        if issued.issue.run and not issued.is_repeat:
            runs = Run.objects.filter(pk__in=issued.issue.runs.values()).order_by("-period")
            gaps = [f"{gap} Counted as zero." for run in runs for gap in run.gaps]
            left_out = [
                f"{each} is left out. {' '.join(each.reasons)}" for each in waiting_corrections() if each.reasons
            ]
            self.warn([*issued.issue.run.warnings, *gaps, *issued.warnings, *left_out])
        return issued
