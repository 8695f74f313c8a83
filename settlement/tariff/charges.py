"""One point's charges for a month, as its customer may see them."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.intervals import Period, start_of_minute
from settlement.runs.rules.codes import describe_code
from settlement.statements.models import Kind
from settlement.statements.queries import statement_lines, statements
from settlement.tariff.previews import current_part, pinned_part
from settlement.tariff.rules.billing import Bill


def point_bills(actor: Actor, point: str, period: Period, statement: str = "") -> list[Bill]:
    """Return a point's bills from today's data or, given a statement's number, from what that was billed on."""
    if not actor.may_read(Role.SETTLEMENT):
        return []
    own = actor.organisation.pk if actor.organisation else 0
    customer = None if actor.is_staff else own
    if statement:
        runs = (
            statements(actor)
            .filter(number=statement, issue__kind=Kind.TARIFF)
            .values_list("issue__runs", flat=True)
            .first()
        )
        if not runs or str(period) not in runs:
            return []
        return pinned_part(runs[str(period)], point, customer).bills()
    return current_part(period, point, customer).bills()


@dataclass(frozen=True)
class TitledCharge:
    title: str
    name: str
    working: str
    amount: Decimal


def titled_charges(actor: Actor, bill: Bill, statement: str = "") -> list[TitledCharge]:
    """Return a bill's rows, each titled as the statement with that number has it, or else as the catalogue does."""
    titles = dict(statement_lines(actor).filter(statement__number=statement).values_list("code", "title").distinct())
    return [
        TitledCharge(titles.get(row.code) or describe_code(row.code).title, row.name, row.working, row.amount)
        for row in bill.rows
    ]


@dataclass(frozen=True)
class Setter:
    title: str
    start_at: datetime
    mw: Decimal


def setters(bill: Bill) -> list[Setter]:
    return [Setter(each.title, start_of_minute(each.quarter * 15), each.mw) for each in bill.markers]
