from functools import cached_property
from typing import Any

from django.template.loader import render_to_string
from django.urls import reverse

from iso_core.money import format_money
from iso_core.web import columns
from iso_core.web.tables import Table
from settlement.ledger import queries
from settlement.ledger.balances import Ageing
from settlement.ledger.describing import what_it_is
from settlement.ledger.models import OpenItem, Payment, Posting
from settlement.ledger.naming import AccountColumn, account_id
from settlement.ledger.suggesting import Suggestion, clear_favourite, suggestions_for_each


def _account_page(record: Any) -> str | None:
    return reverse("ledger:account", args=[record.organisation.reference]) if record.organisation else None


class _NameColumn(AccountColumn):
    """An account as "Name (ID)", which leads to its page. It is exported as the name, beside an `_IdColumn`."""

    def __init__(self, verbose_name: str, **options: Any) -> None:
        super().__init__(verbose_name, accessor="organisation", linkify=_account_page, **options)

    def value(self, value: Any, table: Any = None) -> str:
        return str(value)


class _IdColumn(columns.Column):
    """An account's ID, in an export only."""

    def __init__(self) -> None:
        super().__init__("Account ID", accessor="organisation", visible=False, orderable=False)

    def value(self, value: Any) -> str:
        return account_id(value)


class AgeingTable(Table):
    row_type = Ageing
    whose = queries.ACCOUNTS

    name = _NameColumn("Account", css="key")
    not_due = columns.MoneyColumn("Not yet due", total=True)
    to_30_days = columns.MoneyColumn("1 to 30 days late", total=True)
    to_60_days = columns.MoneyColumn("31 to 60", total=True)
    over_60_days = columns.MoneyColumn("Over 60", total=True)
    prepaid = columns.MoneyColumn(total=True)
    balance = columns.MoneyColumn(total=True)
    account_id = _IdColumn()


class ItemTable(Table):
    row_type = OpenItem
    whose = queries.ACCOUNTS

    reference = columns.Column(css="key nowrap", linkify=lambda record: record.url or None)
    description = columns.Column(css="wide-only")
    due_date = columns.DateColumn("Due")
    amount = columns.MoneyColumn(css="wide-only")
    outstanding = columns.MoneyColumn(total=True)
    withheld_because = columns.Column("Withheld because", default="", css="wide-only")

    def render_withheld_because(self, record: OpenItem, value: str) -> str:
        return f"{value} ({format_money(record.withheld)} of it)" if record.withheld < -record.outstanding else value

    def value_withheld_because(self, value: str) -> str:
        return value


class PayableTable(ItemTable):
    organisation = _NameColumn("Payee")
    account_id = _IdColumn()
    actions = columns.ActionsColumn(
        '{% button record.withheld_because|yesno:"Let go,Withhold" "ledger:withhold" record.pk %} '
        '{% if record.is_refund %}{% button "Cancel the refund" "ledger:cancel_refund" record.pk %}{% endif %}'
    )

    class Meta:
        sequence = ("reference", "organisation", "...")


class PaymentTable(Table):
    row_type = Payment
    whose = queries.ACCOUNTS

    date = columns.DateColumn()
    reference = columns.Column("Bank reference")
    payer = columns.Column(css="wide-only")
    memo = columns.Column(css="phrase wide-only")
    amount = columns.MoneyColumn()
    unapplied = columns.MoneyColumn("Not yet applied", css="wide-only")
    what = columns.Column("What it is", empty_values=(), orderable=False)

    def render_what(self, record: Payment) -> str:
        return what_it_is(record)

    def value_what(self, record: Payment) -> str:
        return what_it_is(record)


class StaffPaymentTable(PaymentTable):
    reference = columns.LinkColumn("Bank reference")

    class Meta:
        sequence = ("date", "reference", "...")


class ReversibleTable(StaffPaymentTable):
    actions = columns.ActionsColumn(
        '{% if record.is_standing_receipt %}{% button "Reverse the match" "ledger:reverse" record.pk %}{% endif %}'
    )

    class Meta(StaffPaymentTable.Meta):
        pass


class EveryPaymentTable(StaffPaymentTable):
    organisation = _NameColumn("Account")
    account_id = _IdColumn()

    class Meta:
        sequence = ("date", "reference", "what", "organisation", "...")


class UnmatchedTable(StaffPaymentTable):
    unapplied = columns.MoneyColumn("Not yet applied", visible=False)
    date = columns.DateColumn(css="wide-only")
    payer = columns.Column()
    suggestion = columns.Column(empty_values=(), orderable=False, exclude_from_export=True, css="prose wide-only")
    actions = columns.ActionsColumn('{% button "Match" "ledger:match" record.pk %}')

    class Meta:
        sequence = ("date", "reference", "payer", "memo", "amount", "...")
        exclude = ("what",)

    @cached_property
    def _suggestions(self) -> dict[Payment, list[Suggestion]]:
        return suggestions_for_each(self.request.now, [row.record for row in self.paginated_rows])

    def render_suggestion(self, record: Payment) -> str:
        found = self._suggestions[record]
        shown = {"row": record, "suggestions": found, "favourite": clear_favourite(found)}
        return render_to_string("ledger/favourite.html", {**self.context.flatten(), **shown})


class TrialBalanceTable(Table):
    row_type = queries.AccountTotal
    whose = queries.BOOKS

    account = columns.Column()
    debit = columns.MoneyColumn(total=True)
    credit = columns.MoneyColumn(total=True)


class JournalTable(Table):
    row_type = Posting
    whose = queries.ACCOUNTS

    journal = columns.NumberColumn("Journal", accessor="journal_id")
    date = columns.DateColumn(accessor="journal__date")
    reference = columns.Column(accessor="journal__reference")
    description = columns.Column(accessor="journal__description", css="wide-only")
    account = columns.Column()
    organisation = _NameColumn("Organisation")
    amount = columns.MoneyColumn("Debit or (−) credit")
    account_id = _IdColumn()
