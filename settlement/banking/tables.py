import django_filters

from iso_core.web import columns
from iso_core.web.filters import DateFilter
from iso_core.web.tables import Table
from settlement.banking.models import BankBalance, BankFile, BankLine
from settlement.banking.queries import BANK
from settlement.banking.reconciling import Difference

TONES = {"waiting": "warn", "duplicate": "neutral", "struck": "neutral", "return": "info"}
TONES |= dict.fromkeys(("receipt", "confirmed", "bank_entry"), "good")


class BankLineTable(Table):
    row_type, whose = BankLine, BANK

    number = columns.LinkColumn("Line", order_by="id")
    date = columns.DateColumn("Date")
    reference = columns.Column("Reference")
    party = columns.Column("Payer or payee", css="wide-only")
    amount = columns.MoneyColumn("Amount")
    status = columns.BadgeColumn("Status", tones=TONES)


class BankLineFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(choices=BankLine.Status.choices, empty_label="Any")
    start_date = DateFilter("date", "gte", label="From")
    end_date = DateFilter("date", "lte", label="To")


class BankFileTable(Table):
    row_type, whose, annotated = BankFile, BANK, ("line_count",)

    name = columns.Column("File", accessor="load__file_name", linkify=lambda record: record.load.get_absolute_url())
    format = columns.Column("Format")
    loaded_at = columns.MomentColumn("Loaded", accessor="load__loaded_at")
    line_count = columns.CountColumn("Lines")
    struck_because = columns.Column("Struck out because")


class BankBalanceTable(Table):
    row_type, whose = BankBalance, BANK

    date = columns.DateColumn("At the end of")
    amount = columns.MoneyColumn("Balance")
    source = columns.Column("From")
    withdrawn_because = columns.Column("Withdrawn because")


class DifferenceTable(Table):
    row_type, whose = Difference, BANK

    cause = columns.Column("Why the balances differ")
    date = columns.DateColumn("Date")
    reference = columns.Column("Reference")
    party = columns.Column("Payer or payee", css="wide-only")
    amount = columns.MoneyColumn("Added to the bank's balance", total=True)
