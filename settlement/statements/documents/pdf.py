import json
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import typst

from iso_core.intervals import local_date
from iso_core.money import format_money, format_number
from settlement.statements.instructions import payment_instructions
from settlement.statements.models import Statement, StatementLine
from settlement.statements.queries import notes, sections

_LAYOUT = Path(__file__).with_name("statement.typ")


@cache
def _fonts() -> typst.Fonts:
    """Typst's own fonts set the page. The system's fill in for names in other scripts, and are slow to list."""
    return typst.Fonts()


def as_pdf(statement: Statement) -> bytes:
    # The layout gets JSON, whose strings Typst sets as they are and never reads as markup.
    inputs = {"statement": json.dumps(_content(statement))}
    return typst.compile(
        _LAYOUT, font_paths=_fonts(), sys_inputs=inputs, timestamp=int(statement.issue.issued_at.timestamp())
    )


def _content(statement: Statement) -> dict[str, Any]:
    issue, lines = statement.issue, list(statement.lines.all())
    parts, how_to_pay = sections(lines), payment_instructions(statement)
    return {
        "title": statement.title,
        "number": statement.number,
        "issuer": _party(issue.issuer_name, issue.issuer_address, issue.issuer_gst_number),
        "customer": [
            *_party(statement.name, statement.address, statement.gst_number),
            f"{'Customer' if statement.is_tariff else 'Pool participant'} {statement.participant_code}",
        ],
        "facts": [
            ["Statement", statement.number],
            ["Period", f"{issue.period.first_date} to {issue.period.last_date}"],
            ["Issued", str(local_date(issue.issued_at))],
            ["Settlement date", str(statement.due_date)],
        ],
        "owed": statement.owed,
        "net": format_money(abs(statement.total)),
        "how_to_pay": how_to_pay and {"advice": how_to_pay.advice, "facts": how_to_pay.facts},
        "summary": [
            *([part.title, _amount(part.total)] for part in parts),
            *([f"{line.title}: {line.description}", _amount(line.amount)] for line in lines if line.is_tax),
        ],
        "total": _amount(statement.total),
        "sections": [
            {"title": part.title, "total": _amount(part.total), "lines": [_line(line) for line in part.lines]}
            for part in parts
        ],
        "notes": notes(statement, parts),
    }


def _party(name: str, address: str, gst_number: str) -> list[str]:
    return [name, *address.splitlines(), *([f"GST number {gst_number}"] if gst_number else [])]


def _line(line: StatementLine) -> list[str]:
    return [
        line.title + (" (estimated)" if line.is_estimated else ""),
        line.asset_code,
        "\n".join(filter(None, [line.description, _working(line)])),
        line.rule,
        "" if line.mwh is None else format_number(line.mwh, 4),
        _amount(line.amount),
    ]


def _working(line: StatementLine) -> str:
    """Return how a line follows from what an earlier system billed, which is on no statement of ours."""
    if line.billed_elsewhere is None:
        return ""
    steps = [
        f"{format_money(line.calculated_amount)} for the month",
        f"{format_money(line.billed_elsewhere)} billed by the earlier system",
        *([f"{format_money(line.left_unbilled)} left unbilled"] if line.left_unbilled else []),
        *([f"{format_money(line.billed_here)} billed since"] if line.billed_here else []),
    ]
    return ", less ".join(steps)


def _amount(amount: Decimal) -> str:
    return format_number(amount, 2)
