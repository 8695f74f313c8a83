"""Telling a table's balances and totals from the money that moved."""

import re

from iso_core.files import Column, Table
from iso_core.files.values import plain
from settlement.banking.rules import is_real

_DESCRIPTIONS = ("details", "narrative", "particulars", "transaction", "transaction description", "transaction details")
LABEL_COLUMNS = [Column(name, optional=True) for name in _DESCRIPTIONS]
_WHEN = "opening|closing|beginning|starting|ending|previous|prior|current|daily|ledger|available|book|statement|account"
_FORWARD = "bal(ance)? (forward|fwd|[bc] ?f(wd)?)|(bal(ance)? )?(brought|carried) (forward|fwd)"
_SIDES = "credits?|debits?|deposits?|withdrawals?|receipts|payments|transactions"
_SUMMARY = re.compile(
    rf"((({_WHEN}|(start|end) of day) )+bal(ance)?|{_FORWARD}|total (of )?({_SIDES})|({_SIDES}) totals?"
    r"|(sub ?|grand |daily )totals?)( (as )?(at|of|on|for)( [a-z]+)?)?( cad)?"
)
_BARE = ("balance", "total", "totals")  # a payer may write these too


def leave_out_summaries(table: Table) -> list[int]:
    """Take out the rows that are labelled as a balance or a total, and return their numbers.

    A row that also names a payer is a payment. One that has a bank reference could be either, and is a fault.
    """
    names = [name for name in ("reference", "date", "payer", "memo", "type", *_DESCRIPTIONS) if table.has(name)]
    summaries = []
    for index in range(len(table)):
        cells = {name: plain(table.cell(name, index)[:200]).lower().rstrip(":") for name in names}
        labels = [name for name, text in cells.items() if text in _BARE or _is_summary(text)]
        if not labels or (cells.get("payer") and "payer" not in labels):
            continue
        if not is_real(cells["reference"]) or ("reference" in labels and not re.search("[0-9]", cells["reference"])):
            summaries.append(index)
        elif cells[labels[0]] not in _BARE:
            cause = "this may be a balance or a total, but it has a reference. Remove the row, or name its payer"
            table.fault(index, labels[0], cause)
    rows = [int(table.rows[index]) for index in summaries]
    table.leave_out(summaries)
    return rows


def _is_summary(text: str) -> bool:
    """Return whether a text is such as "opening balance", whatever date or count goes with it."""
    return bool(_SUMMARY.fullmatch(" ".join(re.findall("[a-z]+", text))))
