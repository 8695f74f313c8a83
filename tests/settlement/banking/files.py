"""Small bank files, written as a bank writes them, and what the ledger makes of them."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from settlement.banking import operations
from settlement.banking.models import BankLine
from settlement.banking.reconciling import reconciliation
from settlement.ledger.models import Payment
from settlement.ledger.paying import pay
from tests.conftest import NOW
from tests.settlement.ledger.books import owe

HEADER = "reference,date,amount,payer,memo\n"
DAY = "2025-03-25"


def table(*rows):
    return HEADER + "".join(f"{row}\n" for row in rows)


def _amount(amount, currency="CAD"):
    side = "CRDT" if Decimal(amount) >= 0 else "DBIT"
    return f'<Amt Ccy="{currency}">{abs(Decimal(amount))}</Amt><CdtDbtInd>{side}</CdtDbtInd>'


def detail(amount=None, end_to_end="NOTPROVIDED", payer="", memo=""):
    money = f'<AmtDtls><TxAmt><Amt Ccy="CAD">{amount}</Amt></TxAmt></AmtDtls>' if amount else ""
    party = f"<RltdPties><Dbtr><Nm>{payer}</Nm></Dbtr></RltdPties>" if payer else ""
    words = f"<RmtInf><Ustrd>{memo}</Ustrd></RmtInf>" if memo else ""
    return f"<TxDtls><Refs><EndToEndId>{end_to_end}</EndToEndId></Refs>{money}{party}{words}</TxDtls>"


def entry(amount, reference="", *details, day=DAY, status="BOOK", reversal=False, currency="CAD", **one_detail):
    """Return what an entry adds to the booked balance, and its XML."""
    return Decimal(amount if status == "BOOK" else 0), (
        f"<Ntry>{_amount(amount, currency)}<RvslInd>{str(reversal).lower()}</RvslInd><Sts>{status}</Sts>"
        f"<BookgDt><Dt>{day}</Dt></BookgDt><AcctSvcrRef>{reference}</AcctSvcrRef><BkTxCd/>"
        f"<NtryDtls>{''.join(details) or detail(**one_detail)}</NtryDtls></Ntry>"
    )


def camt(*entries, opening=0, closing=None, day=DAY, account="1234567", currency="CAD", version="02"):
    closing = Decimal(opening) + sum(amount for amount, _ in entries) if closing is None else closing
    balances = "".join(
        f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp>{_amount(amount, currency)}<Dt><Dt>{day}</Dt></Dt></Bal>"
        for code, amount in (("OPBD", opening), ("CLBD", closing))
    )
    body = "".join(xml for _, xml in entries)
    if version >= "07":
        for old, new in (("Sts", "Cd"), ("Dbtr", "Pty")):
            body = body.replace(f"<{old}>", f"<{old}><{new}>").replace(f"</{old}>", f"</{new}></{old}>")
    return (
        f'<?xml version="1.0"?>\n<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.{version}">'
        f"<BkToCstmrStmt><GrpHdr><MsgId>M</MsgId><CreDtTm>{day}T23:00:00</CreDtTm></GrpHdr><Stmt><Id>S</Id>"
        f"<Acct><Id><Othr><Id>{account}</Id></Othr></Id><Ccy>{currency}</Ccy></Acct>{balances}{body}"
        "</Stmt></BkToCstmrStmt></Document>"
    )


def bai2(*entries, opening=0, day="250325", currency="CAD"):
    """Each entry is (type code, cents, bank reference, customer reference, text)."""
    closing = opening + sum(cents if code < 400 else -cents for code, cents, *_ in entries)
    total, count = opening + closing + sum(each[1] for each in entries), len(entries)
    return "\n".join(
        [
            f"01,BANK,ISO,{day},2300,1,,,2/",
            f"02,ISO,BANK,1,{day},,{currency},2/",
            f"03,1234567,{currency},010,{opening},,,015,{closing},,/",
            *(f"16,{code},{cents},Z,{bank},{customer},{text}" for code, cents, bank, customer, text in entries),
            f"49,{total},{count + 2}/",
            f"98,{total},1,{count + 4}/",
            f"99,{total},1,{count + 6}/",
        ]
    )


@transaction.atomic
def paid(people, number, amount, reference=None, batch="", day=DAY):
    """Bill LS-00000N as owed to GENCO, and pay it."""
    item, reference = owe(people.genco, number, -amount), reference or f"PAID LS-{number:06}"
    terms = {"reference": reference, "day": date.fromisoformat(day), "batch": batch}
    return pay(people.settlement, NOW, people.genco.organisation, {item: Decimal(amount)}, **terms)


def in_bank():
    return reconciliation(NOW.date()).ledger_balance


def statuses():
    return list(BankLine.objects.order_by("id").values_list("status", flat=True))


def last_line():
    return BankLine.objects.latest("id")


def cleared(reference):
    return Payment.objects.get(reference=reference).cleared_date


def explain(people, meaning, references="", line=None, approver=None):
    terms = {"row": line or last_line(), "meaning": meaning, "references": references}
    return operations.explain_line(actor=replace(people.settlement, seconded_by=approver), now=NOW, **terms)
