"""A statement for programs and spreadsheets: a row for each line, tax included."""

from decimal import Decimal
from io import BytesIO
from typing import Any

import xlsxwriter

from iso_core.intervals import local_date
from iso_core.web.downloads import csv_bytes
from settlement.runs.detail import holding_hours
from settlement.runs.queries import pinned_basis
from settlement.runs.rules.codes import ENERGY_PURCHASED, ENERGY_SUPPLIED
from settlement.statements.models import Statement, StatementLine
from settlement.statements.queries import notes, sections

COLUMNS = {
    "period": 9,
    "basis": 10,
    "code": 20,
    "asset": 9,
    "description": 38,
    "rule": 11,
    "estimated": 10,
    "mwh": 17,
    "amount": 18,
}


def _row(line: StatementLine) -> list[str | Decimal | None]:
    text = [str(line.period), line.basis, line.code, line.asset_code, line.description, line.rule]
    return [*text, "yes" if line.is_estimated else "no", line.mwh, line.amount]


def as_csv(statement: Statement) -> bytes:
    rows = ([statement.number, statement.participant_code, *_row(line)] for line in statement.lines.all())
    return csv_bytes(["statement", "participant", *COLUMNS], rows)


def as_xlsx(statement: Statement) -> bytes:
    lines, file = list(statement.lines.all()), BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": statement.title, "created": statement.issue.issued_at.replace(tzinfo=None)})
        bold = book.add_format({"bold": True})
        numbers = {
            "mwh": book.add_format({"num_format": "#,##0.0000"}),
            "amount": book.add_format({"num_format": "#,##0.00"}),
        }
        sheet = book.add_worksheet("Statement")
        sheet.write_string(0, 0, statement.title, book.add_format({"bold": True, "font_size": 14}))
        facts = {
            "Statement": statement.number,
            "Participant": f"{statement.name} ({statement.participant_code})",
            "Issued": str(local_date(statement.issue.issued_at)),
            "Settlement date": str(statement.due_date),
        }
        for row, (name, value) in enumerate(facts.items(), start=1):
            sheet.write_string(row, 0, name, bold)
            sheet.write_string(row, 2, value)

        header = len(facts) + 2
        for column, (name, width) in enumerate(COLUMNS.items()):
            sheet.set_column(column, column, width)
            align = "right" if name in numbers else "left"
            sheet.write_string(header, column, name, book.add_format({"bold": True, "bottom": 1, "align": align}))
        for row, line in enumerate(lines, start=header + 1):
            for column, (name, cell) in enumerate(zip(COLUMNS, _row(line), strict=True)):
                if isinstance(cell, Decimal):
                    sheet.write_number(row, column, cell, numbers[name])
                elif cell:
                    sheet.write_string(row, column, cell)  # never `write`, which would run text that starts with =

        last = header + len(lines) + 1
        total = book.add_format({"bold": True, "top": 1, "num_format": "#,##0.00"})
        sheet.write_row(last, 0, [f"Net amount: {statement.owed}", *[""] * (len(COLUMNS) - 2)], total)
        sheet.write_formula(last, len(COLUMNS) - 1, f"=SUM(I{header + 1}:I{last})", total, statement.total)
        for row, note in enumerate(notes(statement, sections(lines)), start=last + 2):
            sheet.write_string(row, 0, note)
        sheet.freeze_panes(header + 1, 0)
        _add_hours(book, lines, numbers)
    return file.getvalue()


def _add_hours(book: xlsxwriter.Workbook, lines: list[StatementLine], formats: dict[str, Any]) -> None:
    """Each energy line's hours as live formulas, and a sheet that adds them up to the statement's amounts."""
    energy = [
        line for line in lines if line.run_id and line.holding_id and line.code in (ENERGY_SUPPLIED, ENERGY_PURCHASED)
    ]
    totals, hours, bold = book.add_worksheet("Energy"), book.add_worksheet("Hours"), book.add_format({"bold": True})
    totals.write_row(0, 0, ["period", "basis", "code", "asset", "from the hours", "billed before", "amount"], bold)
    hours.write_row(0, 0, ["asset", "date", "he", "metered mwh", "instructed mwh", "pool price", "amount"], bold)
    for sheet in (totals, hours):
        sheet.set_column(0, 6, 17)
        sheet.freeze_panes(1, 0)
    pinned, row = {run_id: pinned_basis(run_id) for run_id in {line.run_id or 0 for line in energy}}, 0
    for at, line in enumerate(energy, start=1):
        first, sign = row + 2, "-" if line.code == ENERGY_SUPPLIED else ""
        for hour in holding_hours(pinned[line.run_id or 0], line.holding_id or 0, line.code):
            row += 1
            for column, text in enumerate((line.asset_code, str(hour.date), hour.he)):
                hours.write_string(row, column, text)
            hours.write_row(row, 3, (hour.metered_mwh, hour.instructed_mwh), formats["mwh"])
            hours.write_number(row, 5, hour.price, formats["amount"])
            # The exact product has six decimals. Rounding to them first takes out binary error at half a cent.
            formula = f"=ROUND(ROUND({sign}(D{row + 1}-E{row + 1})*F{row + 1},6),2)"
            hours.write_formula(row, 6, formula, formats["amount"], hour.amount)
        for column, text in enumerate((str(line.period), line.basis, line.code, line.asset_code)):
            totals.write_string(at, column, text)
        summed = f"=ROUND(SUM(Hours!G{first}:G{row + 1}),2)" if row + 1 >= first else "=0"
        totals.write_formula(at, 4, summed, formats["amount"], line.calculated_amount)
        totals.write_number(at, 5, line.billed_amount, formats["amount"])
        totals.write_formula(at, 6, f"=ROUND(E{at + 1}-F{at + 1},2)", formats["amount"], line.amount)
