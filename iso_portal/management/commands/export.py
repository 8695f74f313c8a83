import csv
from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from iso_core.business_days.exports import calendar_rows
from iso_core.intervals import local_date
from iso_portal.management import arguments
from iso_portal.management.base import PortalCommand
from markets.interties.exports import allocation_rows
from markets.prices.exports import pool_price_rows
from settlement.books.exports import balance_rows, journal_rows
from settlement.credit.exports import credit_rows
from settlement.opening.parallel.comparing import parallel_rows
from settlement.runs.exports import line_rows
from settlement.statements.exports import statement_rows
from settlement.statements.models import Kind
from settlement.tariff.exports import tariff_rows


class Command(PortalCommand):
    help = "Write CSV to standard output."

    def add_arguments(self, parser: ArgumentParser) -> None:
        what = parser.add_subparsers(required=True, metavar="WHAT")
        actor = arguments.operator()

        lines = what.add_parser("lines", help="the latest run's lines, before tax")
        lines.add_argument("period", type=arguments.period, metavar="YYYY-MM")
        lines.set_defaults(rows=lambda given: line_rows(actor, given["period"]))

        statements = what.add_parser("statements", help="issued lines, tax included")
        statements.add_argument("period", type=arguments.period, metavar="YYYY-MM")
        statements.add_argument("kind", choices=Kind.values)
        statements.set_defaults(rows=lambda given: statement_rows(actor, given["period"], Kind(given["kind"])))

        parallel = what.add_parser("parallel-run", help="the latest run against what another system billed")
        parallel.add_argument("period", type=arguments.period, metavar="YYYY-MM")
        parallel.set_defaults(rows=lambda given: parallel_rows(given["period"], self.warn))

        prices = what.add_parser("pool-prices", help="the hours that have a pool price")
        prices.add_argument("--from", dest="first_date", type=arguments.day, metavar="DATE", required=True)
        prices.add_argument("--to", dest="last_date", type=arguments.day, metavar="DATE", required=True)
        prices.set_defaults(
            rows=lambda given: pool_price_rows(given["first_date"], given["last_date"], with_method=True)
        )

        calendar = what.add_parser("calendar", help="a year's statement and settlement dates")
        calendar.add_argument("year", type=arguments.year, metavar="YYYY")
        calendar.set_defaults(rows=lambda given: calendar_rows(given["year"]))

        credit = what.add_parser("credit", help="every participant's credit position")
        credit.add_argument("--as-of", type=arguments.day, metavar="DATE", required=True)
        credit.add_argument("--price", type=arguments.price, help="in place of the estimated pool price")
        credit.set_defaults(rows=lambda given: credit_rows(given["as_of"], given["price"]))

        tariff = what.add_parser("tariff-lines", help="a month's tariff charges before tax, from current data")
        tariff.add_argument("period", type=arguments.period, metavar="YYYY-MM")
        tariff.set_defaults(rows=lambda given: tariff_rows(given["period"], self.warn))

        allocations = what.add_parser("transfer-allocations", help="a day's allocations, from current data")
        allocations.add_argument("--date", type=arguments.day, metavar="DATE", required=True)
        allocations.set_defaults(rows=lambda given: allocation_rows(given["date"]))

        balances = what.add_parser("balances", help="what each account owes, and its cash collateral")
        balances.add_argument("--as-of", type=arguments.day, metavar="DATE", help="as at the end of that day, or today")
        balances.set_defaults(rows=lambda given: balance_rows(given["as_of"] or local_date(timezone.now())))

        journal = what.add_parser("journal", help="postings under the ISO's general-ledger codes")
        journal.add_argument("--from", dest="first_date", type=arguments.day, metavar="DATE", required=True)
        journal.add_argument("--to", dest="last_date", type=arguments.day, metavar="DATE", required=True)
        journal.add_argument("--summed", action="store_true", help="one row for each code")
        journal.set_defaults(
            rows=lambda given: journal_rows(given["first_date"], given["last_date"], summed=given["summed"])
        )

    def handle(self, *args: Any, **options: Any) -> None:
        # Programs must get IDs and codes back exactly as they were loaded. An export guards any other text itself.
        csv.writer(self.stdout, lineterminator="\n").writerows(list(options["rows"](options)))
