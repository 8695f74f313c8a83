"""The GST report: the tax on statements, invoices and application fees, and the amounts that it was worked out on."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Max, Q, QuerySet, Sum
from django.db.models.functions import Coalesce

from iso_core.accounts.models import Organisation
from iso_core.cases.models import Case
from iso_core.money import ZERO
from settlement.books.models import FeePayer
from settlement.books.queries import Holder, holders, issue_days, postings_between
from settlement.ledger.models import Account, Journal, OpenItem, Payment
from settlement.ledger.queries import total_of
from settlement.statements.models import Statement, StatementLine
from settlement.statements.rules import GST_CODES, GST_CORRECTION, GST_ON_CHARGES, GST_ON_PAYMENTS

FIGURES = ("taxable_charges", "exempt_charges", "collected", "taxable_payments", "exempt_payments", "paid")
_SUPPLIES = (Account.REVENUE, Account.CONTRIBUTIONS)  # what an invoice or a fee credits, apart from its tax
_BANK_ENTRY = Q(journal__payment__kind=Payment.Kind.BANK_ENTRY)


@dataclass(kw_only=True)
class Taxed:
    """Charges and the tax collected on them, and payments and the tax paid on them. Each is usually positive."""

    participant: str = ""
    name: str = ""
    gst_number: str = ""
    taxable_charges: Decimal = ZERO
    exempt_charges: Decimal = ZERO
    collected: Decimal = ZERO
    taxable_payments: Decimal = ZERO
    exempt_payments: Decimal = ZERO
    paid: Decimal = ZERO

    @property
    def net(self) -> Decimal:
        return self.collected - self.paid


@dataclass(kw_only=True)
class TaxedDocument(Taxed):
    date: date
    reference: str
    holder_key: int | None


@dataclass(kw_only=True)
class TaxedAccount(Taxed):
    from_date: date
    to_date: date


class GstAccount(NamedTuple):
    """The ledger's GST account over a span. A positive balance is owed to the government."""

    opening: Decimal
    net_tax: Decimal
    remitted: Decimal
    closing: Decimal


def gst_by_participant(from_date: date, to_date: date) -> list[TaxedAccount]:
    """Return each organisation's tax in a span, with the GST number on its latest document."""
    accounts: dict[str, TaxedAccount] = {}
    for document in gst_documents(from_date, to_date):
        if (row := accounts.get(document.participant)) is None:
            row = TaxedAccount(participant=document.participant, from_date=from_date, to_date=to_date)
            accounts[document.participant] = row
        row.name, row.gst_number = document.name, document.gst_number
        for figure in FIGURES:
            setattr(row, figure, getattr(row, figure) + getattr(document, figure))
    return [accounts[code] for code in sorted(accounts)]


def gst_documents(from_date: date, to_date: date, participant: Organisation | None = None) -> list[TaxedDocument]:
    """Return the tax on each statement, invoice and fee in a span, in order of date."""
    documents = [*_statements(from_date, to_date, participant), *_other_documents(from_date, to_date)]
    documents = [each for each in documents if participant is None or each.holder_key == participant.pk]
    names = holders(each.holder_key for each in documents)
    for each in documents:
        holder = names.get(each.holder_key or 0, Holder("", ""))
        if not each.name:  # a statement keeps the name and number that it was issued with
            each.name, each.gst_number = holder.name, holder.gst_number
        each.participant = holder.code
    return sorted(documents, key=lambda each: (each.date, each.reference))


def gst_account(from_date: date, to_date: date) -> GstAccount:
    """Return what the ledger has for GST in a span. A bank entry against the account is a remittance, and not tax."""
    closing = ZERO - total_of(postings_between(date.min, to_date).filter(account=Account.GST))
    within = postings_between(from_date, to_date).filter(account=Account.GST)
    remitted, movement = total_of(within.filter(_BANK_ENTRY)), ZERO - total_of(within)
    return GstAccount(closing - movement, movement + remitted, remitted, closing)


def payers(journals: QuerySet[Journal]) -> dict[int, int | None]:
    """Return the key of the organisation that each journal charges, by the journal's key."""
    whose = Coalesce(Max("postings__organisation"), Max("fee_payer__organisation"), Max("payment__organisation"))
    return dict(journals.order_by().values_list("pk").annotate(whose=whose))


def keep_fee_payer(now: datetime, payment: Payment, number: str) -> None:
    """Remember whose fee a receipt was as it leaves an application, so that past reports go on naming them."""
    journals = Journal.objects.filter(payment=payment, fee_payer=None, postings__account=Account.REVENUE).distinct()
    if organisation := Case.objects.filter(number=number).values_list("organisation", flat=True).first():
        FeePayer.objects.bulk_create(FeePayer(journal=each, organisation_id=organisation) for each in journals)


def _statements(from_date: date, to_date: date, participant: Organisation | None) -> Iterator[TaxedDocument]:
    days = issue_days(from_date, to_date)
    statements = Statement.objects.filter(Q(organisation=participant) if participant else Q(), issue__in=days)
    is_supply, is_payment = ~Q(code__in=GST_CODES), Q(tax_class=GST_ON_PAYMENTS)
    conditions = {
        "taxable_charges": is_supply & ~is_payment & Q(is_taxed=True),
        "exempt_charges": is_supply & ~is_payment & Q(is_taxed=False),
        "collected": Q(code=GST_ON_CHARGES) | Q(code=GST_CORRECTION) & ~is_payment,
        "taxable_payments": is_supply & is_payment & Q(is_taxed=True),
        "exempt_payments": is_supply & is_payment & Q(is_taxed=False),
        "paid": Q(code=GST_ON_PAYMENTS) | Q(code=GST_CORRECTION) & is_payment,
    }
    sums = {name: Sum("amount", filter=condition, default=ZERO) for name, condition in conditions.items()}
    lines = StatementLine.objects.filter(statement__in=statements).order_by().values("statement").annotate(**sums)
    headings: dict[int, dict[str, Any]] = {
        pk: {"date": days[issue], "reference": number, "holder_key": holder, "name": name, "gst_number": gst_number}
        for pk, issue, number, holder, name, gst_number in statements.values_list(
            "pk", "issue", "number", "organisation", "name", "gst_number"
        )
    }
    for line in lines:
        figures: dict[str, Any] = dict(line)
        heading = headings[figures.pop("statement")]
        for name in ("taxable_payments", "exempt_payments", "paid"):  # on a statement these are negative
            figures[name] = ZERO - figures[name]
        yield TaxedDocument(**heading, **figures)


def _other_documents(from_date: date, to_date: date) -> Iterator[TaxedDocument]:
    """Yield the invoices and fees, from their journals. One that is taxed is taxable, but for its `gst_free` part."""
    is_statement = Q(journal__payment=None, journal__reference__in=Statement.objects.values("number"))
    postings = postings_between(from_date, to_date).filter(account__in=[*_SUPPLIES, Account.GST])
    rows = list(
        postings.exclude(is_statement)
        .exclude(_BANK_ENTRY)
        .values_list("journal", "journal__date", "journal__reference")
        .annotate(
            supply=Sum("amount", filter=Q(account__in=_SUPPLIES), default=ZERO),
            tax=Sum("amount", filter=Q(account=Account.GST), default=ZERO),
        )
        .order_by("journal")
    )
    whose = payers(Journal.objects.filter(pk__in=[row[0] for row in rows]))
    invoices = OpenItem.objects.filter(reference__in=[row[2] for row in rows])
    gst_free = dict(invoices.values_list("reference", "gst_free"))
    taxed = set(invoices.filter(is_taxed=True).values_list("reference", flat=True))
    for journal, day, reference, supply, tax in rows:
        document = TaxedDocument(date=day, reference=reference, holder_key=whose[journal], collected=ZERO - tax)
        document.exempt_charges = (gst_free.get(reference) or ZERO) if tax or reference in taxed else ZERO - supply
        document.taxable_charges = ZERO - supply - document.exempt_charges
        yield document
