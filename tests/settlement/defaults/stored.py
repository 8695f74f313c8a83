"""Defaults and statements that are stored directly, which is much quicker than settling a month."""

from datetime import date
from decimal import Decimal

from iso_core.audit.operations import change
from iso_core.intervals import Period
from iso_core.money import round_cents
from iso_core.rates.models import Rate
from settlement.defaults.billing import raise_item
from settlement.defaults.models import PaymentDefault
from settlement.defaults.offsets import keep_written_off
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.operations import bill
from settlement.statements.models import Issue, Kind, PendingItem, Statement
from settlement.statements.rules import GST_ON_CHARGES
from tests.conftest import SYSTEM, on
from tests.settlement.ledger.books import owe

NOW = on("2025-04-10")
day = date.fromisoformat


def cents(text):
    """The amounts in some text, such as "1.50 -2"."""
    return [Decimal(each) for each in text.split()]


def rate(name, since, value):
    Rate.objects.create(name=name, effective_date=day(since), value=value, recorded_at=NOW)


def case_for(item, state="overdue", **terms):
    number = f"DF-9{PaymentDefault.objects.count():05}"
    terms |= {"kind": "default", "opened_at": NOW, "moved_at": NOW, "organisation": item.organisation}
    return PaymentDefault.objects.create(number=number, state=state, item=item, **terms)


def in_default(who, number, amount, due="2025-03-28", **figures):
    """Bill LS-00000N and list it in its debtor's one default, with nothing charged."""
    item = owe(who, number, amount, due)
    case = PaymentDefault.objects.filter(organisation=who.organisation).first() or case_for(item)
    return case.debts.create(item=item, **figures)


def written_off(debt, amount, when="2025-04-01"):
    change(debt, write_off_date=day(when), write_off_approved=Decimal(amount))
    keep_written_off(SYSTEM, on(when), debt)
    return debt


def queue(case, whose=None, **amounts):
    """Raise an amount of each code under a default, for the debtor unless `whose` is given."""
    whose = whose.organisation if whose else case.organisation
    return [raise_item(NOW, case, whose, code, "Raised", Decimal(amount)) for code, amount in amounts.items()]


def queued(code, **filters):
    """The amounts of one code that wait for a statement, the oldest first."""
    items = PendingItem.objects.filter(code=code, statement=None, **filters)
    return list(items.order_by("id").values_list("amount", flat=True))


def set_offs():
    """(the debt, the day from which it counts, amount) of each set-off, as text."""
    made = Payment.objects.filter(kind="set_off", amount__gt=0).order_by("id")
    return [(each.pays, str(each.date), str(each.amount)) for each in made]


def carry(who, issued="2025-04-22", due="2025-04-29", other=0, kind=Kind.FINAL):
    """Bill all that waits for somebody, and an `other` taxed amount, on last month's statement. GST is 5%."""
    period, whose = Period.of(day(issued)).shifted(-1), who.organisation
    issue, _ = Issue.objects.get_or_create(period=period, kind=kind, issued_at=on(issued), is_override=False)
    items = PendingItem.objects.filter(organisation=whose, statement=None).order_by("id")
    amounts = [("adjustment", Decimal(other)), *items.values_list("code", "amount")]
    lines = [{"code": code, "amount": n, "is_taxed": code not in ("interest", "late_charge")} for code, n in amounts]
    subtotal, taxable = sum(n for _, n in amounts), sum(line["amount"] for line in lines if line["is_taxed"])
    gst = round_cents(taxable / 20)
    lines.append({"code": GST_ON_CHARGES, "amount": gst, "taxable": taxable})
    statement = issue.statements.create(
        **{"number": f"FS-9{Statement.objects.count():05}", "organisation": whose, "due_date": day(due)},
        **{"gst_exempt": False, "gst_percent": 5, "is_estimated": False, "line_count": len(lines)},
        **{"subtotal": subtotal, "gst": gst, "total": subtotal + gst},
    )
    descriptions = ["", *items.values_list("description", flat=True), ""]
    for position, (line, description) in enumerate(zip(lines, descriptions, strict=True), 1):
        statement.lines.create(position=position, period=period, description=description, **line)
    items.update(statement=statement)
    item = OpenItem(organisation=whose, reference=statement.number, due_date=day(due), period=period)
    bill(on(issued), item, {"pool": subtotal, "gst": gst})
    return item
