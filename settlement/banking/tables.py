import django_filters
from django.utils.html import format_html
from django.utils.text import Truncator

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

    number = columns.LinkColumn("Line", order_by="id", css="nowrap")
    date = columns.DateColumn("Date", css="wide-only")
    reference = columns.Column("Reference", css="wide-only")
    party = columns.Column("Payer or payee", css="wide-only", empty_values=())
    amount = columns.MoneyColumn("Amount")
    status = columns.BadgeColumn("Status", tones=TONES, css="before-buttons")

    def render_party(self, record: BankLine) -> str:
        """Return the party or, as many banks name none, the start of the memo."""
        return record.party or format_html('<span class="muted">{}</span>', Truncator(record.memo).chars(60) or "—")

    def value_party(self, record: BankLine) -> str:
        return record.party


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

    cause = columns.Column("Why")
    date = columns.DateColumn("Date", css="wide-only")
    reference = columns.Column("Reference")
    party = columns.Column("Payer or payee", css="wide-only")
    amount = columns.MoneyColumn("Amount", total=True)
