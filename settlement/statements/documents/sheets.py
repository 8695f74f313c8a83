"""A statement for programs and spreadsheets: a row for each line, tax included."""

from decimal import Decimal
from io import BytesIO

import xlsxwriter

from iso_core.intervals import local_date
from iso_core.web.downloads import csv_bytes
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
    text = [str(line.period), line.basis, line.code, line.asset_code, line.description, line.definition.rule]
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
    return file.getvalue()
