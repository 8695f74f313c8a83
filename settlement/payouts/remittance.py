"""A remittance advice as a PDF."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from django.http import HttpResponse

from iso_core.money import format_money, format_number
from iso_core.web.downloads import file_response
from settlement.payouts.models import Payout

_LAYOUT = Path(__file__).with_name("remittance.typ")
_UNDONE = {
    "returned": "The bank returned this payment. What it paid is owed again.",
    "cancelled": "This payment was cancelled. What it paid is owed again.",
}


def undone_note(payout: Payout) -> str:
    """Return what a payee must know if a payment did not reach it, or "" if it stands."""
    return _UNDONE.get(payout.status, "")


def download(payout: Payout) -> HttpResponse:
    """Return the advice as a file to save."""
    import typst  # slow to import, and every command loads this module

    assert payout.run.approved_at
    # The layout gets JSON, whose strings Typst sets as they are and never reads as markup.
    inputs, made = {"advice": json.dumps(_content(payout))}, int(payout.run.approved_at.timestamp())
    content = typst.compile(_LAYOUT, font_paths=_fonts(), sys_inputs=inputs, timestamp=made)
    return file_response(content, f"{payout}-{payout.account_id}.pdf", "application/pdf")


@cache
def _fonts() -> Any:
    import typst

    return typst.Fonts()


def _content(payout: Payout) -> dict[str, Any]:
    assert payout.details and payout.run.paid_from
    lines = payout.items.select_related("item")
    return {
        "reference": payout.reference,
        "payer": payout.run.paid_from["holder"],
        "facts": [
            ["From", payout.run.paid_from["holder"]],
            ["To", payout.payee],
            ["Account", f"{payout.details.holder}, {payout.details.summary}"],
            ["Payment date", str(payout.run.payment_date)],
            ["Reference", payout.reference],
        ],
        "undone": undone_note(payout),
        "total": format_money(payout.amount),
        "items": [
            {
                "reference": str(line),
                "words": [each for each in (line.item.description, line.note) if each],
                "amounts": [
                    format_number(each, 2)
                    for each in (line.billed, line.set_off, line.settled_before, line.held_back, line.amount)
                ],
            }
            for line in lines
        ],
    }
