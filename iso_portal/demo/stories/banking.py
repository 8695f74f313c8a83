"""The bank's balances are entered for each month's end, and then its first statements arrive, as BAI2 and camt.053.

The last has a wire fee that a CSV export already gave.
"""

from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import escape

from iso_core.files import Source
from iso_core.installation.queries import iso_details
from iso_core.intervals import ONE_DAY, days_between
from iso_core.loads.operations import load_files
from iso_core.money import ZERO
from iso_portal.demo.stage import Stage
from settlement.banking.models import BankLine
from settlement.banking.operations import Meaning, enter_balance, explain_line, set_opening_funds
from settlement.banking.queries import counted_lines, uncleared_payments
from settlement.banking.reconciling import reconciliation

FEE, FLOAT = Decimal("-42.50"), Decimal(2_000_000)
STATEMENT_DAYS = 3  # the last business days, which the statements cover
Entry = tuple[date, Decimal, str, str, str]  # its day, amount, bank reference, customer reference and text


def month_ends(stage: Stage) -> None:
    """Have the bank confirm the older receipts that were entered by hand, and enter each month's closing balance."""

    def catch_up(now: datetime) -> None:
        cashier, first = stage.actor("settlement"), stage.calendar.after(stage.today, -STATEMENT_DAYS)
        if rows := uncleared_payments().filter(date__lt=first).values_list("reference", "date", "amount", "payer"):
            stage.load(cashier, now, "receipts", "online-banking-earlier.csv", "reference,date,amount,payer", rows)
        months = [stage.periods[0].shifted(-1), *stage.periods]  # the books open on the eve of the first period
        for day in (period.last_date for period in months if period.last_date < first):
            found = reconciliation(day)
            enter_balance(actor=cashier, now=now, day=day, amount=found.ledger_balance - found.explained + FLOAT)

    stage.at(stage.now, catch_up)


def story(stage: Stage) -> None:
    def reconcile(now: datetime) -> None:
        cashier = stage.actor("settlement")
        first, last = stage.calendar.after(stage.today, -STATEMENT_DAYS), stage.calendar.after(stage.today, -1)
        earlier = reconciliation(first - ONE_DAY)
        settled = set(uncleared_payments().filter(date__lt=first).values_list("reference", flat=True))
        in_transit = sum((each.amount for each in earlier.differences if each.reference not in settled), ZERO)
        opening = earlier.ledger_balance - in_transit + FLOAT
        entries: list[Entry] = [
            *(
                (each.date, each.amount, each.reference, each.sender_reference, each.memo)
                for each in counted_lines().filter(date__range=(first, last))
            ),
            *(
                (each.date, each.amount, f"EB{each.pk:08}", each.reference, each.payer)
                for each in uncleared_payments().filter(date__range=(first, last))
            ),
            (last, FEE, "EB90000001", "", "WIRE SERVICE CHARGE"),
        ]
        export = [("WEB-5521", last, FEE, "Wire service charge")]
        stage.load(cashier, now, "receipts", f"online-banking-{last}.csv", "reference,date,amount,memo", export)
        last_entries = [each for each in entries if each[0] == last]
        last_opening = opening + sum(each[1] for each in entries if each[0] < last)
        statements = {
            f"statement-{first}.bai": _as_bai2(first, last - ONE_DAY, opening, entries),
            f"statement-{last}.xml": _as_camt(last, last_opening, last_entries),
        }
        with TemporaryDirectory() as folder:
            for name, text in statements.items():
                Path(folder, name).write_text(text, encoding="utf-8")
                load_files(actor=cashier, now=now, kind="receipts", sources=[Source(name, Path(folder, name))])
        fee, again = (BankLine.objects.get(reference=each) for each in ("WEB-5521", "EB90000001"))
        explain_line(actor=cashier, now=now, row=fee, meaning=Meaning.CHARGE)
        note = "Online banking gives it another reference."
        explain_line(actor=cashier, now=now, row=again, meaning=Meaning.DUPLICATE, references=fee.number, note=note)
        set_opening_funds(actor=cashier, now=now, amount=FLOAT, reason="All that the account held at the takeover")

    stage.at(stage.now, reconcile)


def _account() -> str:
    return iso_details().bank_account or "1234567"


def _as_camt(day: date, opening: Decimal, entries: list[Entry]) -> str:
    """Return one day's camt.053 statement."""

    def money(amount: Decimal) -> str:
        return f'<Amt Ccy="CAD">{abs(amount)}</Amt><CdtDbtInd>{"DBIT" if amount < 0 else "CRDT"}</CdtDbtInd>'

    balances = "".join(
        f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp>{money(amount)}<Dt><Dt>{day}</Dt></Dt></Bal>"
        for code, amount in (("OPBD", opening), ("CLBD", opening + sum(each[1] for each in entries)))
    )
    movements = "".join(
        f"<Ntry>{money(amount)}<Sts>BOOK</Sts><BookgDt><Dt>{day}</Dt></BookgDt>"
        f"<AcctSvcrRef>{escape(reference)}</AcctSvcrRef><BkTxCd/><NtryDtls><TxDtls>"
        f"<Refs><EndToEndId>{escape(own or 'NOTPROVIDED')}</EndToEndId></Refs>"
        f"<RmtInf><Ustrd>{escape(text)}</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry>"
        for _, amount, reference, own, text in entries
    )
    return (
        '<?xml version="1.0"?><Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt>'
        f"<GrpHdr><MsgId>{day}</MsgId><CreDtTm>{day}T23:00:00</CreDtTm></GrpHdr><Stmt><Id>{day}</Id>"
        f"<Acct><Id><Othr><Id>{_account()}</Id></Othr></Id><Ccy>CAD</Ccy></Acct>{balances}{movements}"
        "</Stmt></BkToCstmrStmt></Document>"
    )


def _as_bai2(first: date, last: date, opening: Decimal, entries: list[Entry]) -> str:
    """Return a BAI2 file with a group for each day."""
    records, balance, file_total = [f"01,EXAMPLEBANK,ISO,{last:%y%m%d},2300,1,,,2/"], int(opening * 100), 0
    days = days_between(first, last)
    for day in days:
        own = [(int(amount * 100), texts) for when, amount, *texts in entries if when == day]
        closing = balance + sum(cents for cents, _ in own)
        total = balance + closing + sum(abs(cents) for cents, _ in own)
        records += [
            f"02,ISO,EXAMPLEBANK,1,{day:%y%m%d},,CAD,2/",
            f"03,{_account()},CAD,010,{balance},,,015,{closing},,/",
            *(
                f"16,{195 if cents > 0 else 495},{abs(cents)},Z,{','.join(text.replace(',', ' ') for text in texts)}/"
                for cents, texts in own
            ),
            f"49,{total},{len(own) + 2}/",
            f"98,{total},1,{len(own) + 4}/",
        ]
        balance, file_total = closing, file_total + total
    return "\n".join([*records, f"99,{file_total},{len(days)},{len(records) + 1}/", ""])
