"""A bank file as CSV or xlsx."""

import re
from datetime import date
from decimal import Decimal

from iso_core.files import BadValue, Column, Layout, ReadOptions, Source, Table, open_grid
from iso_core.files.headers import heading_key
from iso_core.files.units import is_canadian
from iso_core.files.values import DASHES, parse_text, plain
from iso_core.money import ZERO
from iso_core.words import some_of
from settlement.banking.layouts.statements import CURRENCY, MAX_AMOUNT, Movement, Statement, one_line
from settlement.banking.layouts.summaries import LABEL_COLUMNS, leave_out_summaries
from settlement.banking.rules import is_real

MAX_MEMO = 10_000
_OUTGOING = {"outgoing", "outbound"}
_DEBITS = ("dr", "d", "db", "debit", "débit", "dbit", "withdrawal")
_CREDITS = ("cr", "c", "credit", "crédit", "crdt", "deposit")
_DIRECTIONS = {**dict.fromkeys(("out", *_OUTGOING), -1), **dict.fromkeys(("in", "incoming", "inbound"), 1)}
_PENDING = {"pending", "pdng", "unposted", "processing", "scheduled", "forecast", "projected"}
_UNDONE = {"reversal", "reversed", "return", "returned", "rejected", "failed", "cancelled", "canceled", "declined"}
_UNDONE |= {"void", "voided", "deleted"}
_GIVEN_BACK = {"rebate", "rebated", "refund", "refunded", "reimbursement", "waiver", "waived", "correction"}


def _money(name: str, *others: str, sparse: bool = False) -> Column:
    headings = [f"{each}{end}" for each in (name, *others) for end in ("", " amount", " (CAD)")]
    return Column(*headings, numeric=True, sparse=sparse)


_SIGNED = [_money("amount")]
_TWO_SIDED = [
    _money("debit", "debits", "withdrawal", "withdrawals", "money out", sparse=True),
    _money("credit", "credits", "deposit", "deposits", "money in", sparse=True),
]
_DATES = [Column("date", "value date"), Column("date", "booking date", "posting date", "transaction date")]
_INDICATORS = ("debit/credit indicator", "credit/debit indicator", "CdtDbtInd", "direction", "in/out", "débit/crédit")
_OTHERS = [
    Column("payer", "participant", optional=True),
    Column("memo", "description", optional=True),
    Column("sender", "end-to-end ID", "customer reference", optional=True),
    Column("side", "debit/credit", "credit/debit", "DR/CR", "CR/DR", "D/C", "C/D", "debit or credit", optional=True),
    Column("indicator", *_INDICATORS, optional=True),
    Column("type", "transaction type", optional=True),
    Column("status", optional=True),
    Column("reversal", optional=True),
    Column("currency", "currency code", "ccy", "curr", optional=True),
    Column("account number", "account", "account no", "bank account", optional=True),
]
_REFERENCE = Column("reference", "bank reference", "transaction id", sparse=True)
# A file with both an amount and the two sides goes by the sides, because its amount may have no sign.
LAYOUTS = [
    Layout(
        "a bank file of receipts",
        [_REFERENCE, day, *amounts, *_OTHERS, *LABEL_COLUMNS],
        void=sorted(_PENDING | _UNDONE),
        positive_side="credit",
    )
    for day in _DATES
    for amounts in (_TWO_SIDED, _SIGNED)
]


def read_rows(source: Source, options: ReadOptions) -> list[Statement]:
    """Return a table's rows, as a statement for each account that it names."""
    grid = open_grid(source, options, *LAYOUTS)
    titles = " ".join(text for _, cells in grid.titles for text in cells)
    table = Table.of(grid)
    summaries = [f"row {row}" for row in leave_out_summaries(table)]
    # A mangled reference is refused later, when the true one can be named.
    references, days = table.parsed("reference", parse_text), table.days("date")
    amounts, debits = _amounts(table)
    payers, memos, senders = table.texts("payer"), table.parsed("memo", _memo), table.texts("sender")
    accounts, reversals = table.parsed("account number", one_line), table.flags("reversal")
    currencies = table.parsed("currency", _currency)
    titled_account = re.search(r"\baccount(?: number| no\.?)?[ :#]*([0-9*][-0-9*]{3,})", titles, re.IGNORECASE)

    statements: dict[str, Statement] = {}
    first_rows: dict[str, int] = {}
    rows: dict[int, tuple[int, date]] = table.records(lambda row, day: (row, day), days)
    for index, (row, day) in rows.items():
        words = _words(table, "status", index) | _words(table, "type", index)
        movement = Movement(
            f"Row {row}",
            day,
            amounts[index],
            references[index] or "",
            senders[index] or "",
            payers[index] or "",
            memos[index] or "",
            currency=currencies[index] or CURRENCY,
            is_reversal=bool(reversals[index] or words & _UNDONE or (index in debits and amounts[index] > 0)),
            is_pending=bool(words & _PENDING),
            is_the_banks="interest" in words or _is_fee_given_back(words),
        )
        is_receipt = movement.amount > 0 and not (movement.is_pending or movement.is_reversal)
        if is_receipt and is_real(movement.reference) and first_rows.setdefault(movement.reference, row) != row:
            table.fault(index, "reference", f"row {first_rows[movement.reference]} already has this bank reference")
        account = accounts[index] or (titled_account[1] if titled_account else "")
        statements.setdefault(account, Statement(account, CURRENCY)).movements.append(movement)
    table.refuse_if_any()
    found = list(statements.values()) or [Statement(titled_account[1] if titled_account else "", CURRENCY)]
    for statement in found if summaries else ():
        statement.warnings.append(f"Left out as a balance or a total: {some_of(summaries)}.")
    return found


def _amounts(table: Table) -> tuple[list[Decimal], set[int]]:
    """Return each row's amount, negative for a debit, and the indexes of the rows that the file shows as debits."""

    def column(name: str, gaps: tuple[str, ...] = ()) -> list[Decimal]:
        cents = table.scaled(name, 2, least=-MAX_AMOUNT, most=MAX_AMOUNT, gaps=gaps).tolist()
        return [Decimal(each).scaleb(-2) if abs(each) <= MAX_AMOUNT * 100 else ZERO for each in cents]

    name = "amount" if table.has("amount") else "credit"
    debits: dict[int, Decimal] = {}  # with the sign that the file gives them
    if name == "amount":
        amounts = column("amount")
    else:
        amounts = []
        for index, (debit, credit) in enumerate(zip(column("debit", DASHES), column("credit", DASHES), strict=True)):
            if debit and credit:
                table.fault(index, "credit", "the row has both a debit and a credit")
            elif debit:
                debits[index] = debit
            amounts.append(credit - abs(debit))
    signs = {**dict.fromkeys(_DEBITS, -1), **dict.fromkeys(_CREDITS, 1)}
    for mark in ("side", "indicator", "type"):
        for index in range(len(table)) if table.has(mark) else ():
            sign = (signs | _DIRECTIONS if mark == "indicator" else signs).get(heading_key(table.cell(mark, index)))
            if mark == "type":  # it may say anything else, such as WIRE, or CREDIT REVERSAL for a debit
                words = _words(table, mark, index)
                is_debit = sign == -1 or bool(words & {"debit", "withdrawal", "dr"})
                is_debit = is_debit or ("fee" in words and not _is_fee_given_back(words))
                is_debit = is_debit or bool(words & _OUTGOING and not words & _GIVEN_BACK)
                sign = -1 if is_debit and name == "amount" and not words & _UNDONE else 0
            if sign == -1:
                if name == "amount" and amounts[index]:
                    debits.setdefault(index, amounts[index])
                amounts[index] = -abs(amounts[index])
            elif sign == 1 and amounts[index] < 0:
                table.fault(index, mark, "it marks a credit, but the amount is negative")
            elif sign is None and name == "amount" and table.cell(mark, index):
                table.fault(index, mark, "it must be DR or CR, or Debit or Credit")
    for index in _reversed_debits(table, "amount" if name == "amount" else "debit", debits):
        amounts[index] = abs(amounts[index])
    for index, amount in enumerate(amounts):
        if not amount and table.sound[index]:
            table.fault(index, name, "a receipt or a debit is more than nothing")
    return amounts, set(debits)


def _reversed_debits(table: Table, name: str, debits: dict[int, Decimal]) -> list[int]:
    """Return the debits whose sign is the opposite of the file's usual one, which makes them money that came back.

    Some banks write every debit as negative. The rows that say nothing of a reversal show whether this one does.
    """

    def says_so(index: int) -> bool:
        return any(_words(table, each, index) & (_UNDONE | _GIVEN_BACK) for each in ("memo", "type", "status"))

    negative = [index for index, figure in debits.items() if figure < 0]
    positive = [index for index, figure in debits.items() if figure > 0]
    if not negative:
        return []
    plus, minus = (sum(not says_so(index) for index in each) for each in (positive, negative))
    if plus > minus:
        return negative
    if minus and not plus:
        return positive
    # In a single column of amounts, a minus sign with nothing to contradict it means money out.
    for index in negative if positive or name == "debit" else ():
        cause = "a negative debit could be money out or money back. Show money out as a positive debit, and money back"
        table.fault(index, name, f"{cause} as a credit")
    return []


def _is_fee_given_back(words: set[str]) -> bool:
    return "fee" in words and bool(words & {*_GIVEN_BACK, "credit"})


def _words(table: Table, name: str, index: int) -> set[str]:
    return set(re.findall("[a-z]+", plain(table.cell(name, index)).lower()))


def _currency(text: str) -> str:
    return CURRENCY if is_canadian(text) else one_line(text)


def _memo(text: str) -> str:
    """Return a memo, which may be far longer than a name: an agent's can list a hundred statements."""
    if len(text) > MAX_MEMO:
        raise BadValue(f"it has {len(text):,} characters, and the limit is {MAX_MEMO:,}")
    return parse_text(text) if len(text) <= 200 else one_line(text)
