"""Account activity as a PDF."""

import json
from functools import cache
from pathlib import Path

import typst

from iso_core.installation.queries import iso_details
from iso_core.money import format_money, format_number, owed_in_words
from settlement.books.activity import Activity, Line

_LAYOUT = Path(__file__).with_name("activity.typ")
_fonts = cache(typst.Fonts)  # the system's fonts fill in for names in other scripts, and are slow to list


def as_pdf(activity: Activity) -> bytes:
    """Return the PDF. The layout gets JSON, whose strings Typst sets as they are and never reads as markup."""
    organisation, closing = activity.organisation, activity.account.closing_balance
    parts = [("Account", "A positive amount is owed to the ISO, and a negative one by it.", activity.account)]
    if activity.has_collateral:
        parts.append(("Cash collateral", "This is held apart, and is not in the balance.", activity.cash_collateral))
    iso = iso_details()
    content = {
        "issuer": [iso.name, *iso.address.splitlines()],
        "holder": [organisation.name, *organisation.address.splitlines(), f"ID {activity.participant}"],
        "span": f"{activity.from_date} to {activity.to_date}",
        "owed": f"{owed_in_words(closing)} on {activity.to_date}",
        "balance": format_money(abs(closing)),
        "parts": [
            {"title": title, "note": note, "lines": [_cells(line) for line in activity.lines(part)]}
            for title, note, part in parts
        ],
    }
    return typst.compile(_LAYOUT, font_paths=_fonts(), sys_inputs={"activity": json.dumps(content)})


def _cells(line: Line) -> list[str]:
    amount = "" if line.amount is None else format_number(line.amount, 2)
    return [str(line.date), line.reference, line.description, amount, format_number(line.balance, 2)]
