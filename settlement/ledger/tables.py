from django.urls import reverse

from iso_core.web import columns
from iso_core.web.tables import Table
from settlement.ledger import queries
from settlement.ledger.models import OpenItem, Payment, Posting


class AgeingTable(Table):
    row_type = queries.Ageing
    whose = queries.ACCOUNTS

    name = columns.LinkColumn(
        "Account",
        accessor="organisation__name",
        linkify=lambda record: reverse("ledger:account", args=[record.organisation.reference]),
    )
    not_due = columns.MoneyColumn("Not yet due", total=True)
    to_30_days = columns.MoneyColumn("1 to 30 days late", total=True)
    to_60_days = columns.MoneyColumn("31 to 60", total=True)
    over_60_days = columns.MoneyColumn("Over 60", total=True)
    prepaid = columns.MoneyColumn(total=True)
    balance = columns.MoneyColumn(total=True)


class ItemTable(Table):
    row_type = OpenItem
    whose = queries.ACCOUNTS

    reference = columns.Column(css="key nowrap", linkify=lambda record: record.url or None)
    description = columns.Column()
    due_date = columns.DateColumn("Due")
    amount = columns.MoneyColumn()
    outstanding = columns.MoneyColumn(total=True)
    withheld_because = columns.Column("Withheld because", default="")


class PayableTable(ItemTable):
    organisation = columns.Column("Payee", order_by="organisation__name")
    actions = columns.ActionsColumn('{% button "Withhold or let go" "ledger:withhold" record.pk %}')

    class Meta:
        sequence = ("reference", "organisation", "...")


class PaymentTable(Table):
    row_type = Payment
    whose = queries.ACCOUNTS

    date = columns.DateColumn()
    reference = columns.Column("Bank reference")
    payer = columns.Column()
    memo = columns.Column()
    amount = columns.MoneyColumn()
    unapplied = columns.MoneyColumn("Not yet applied")


class ReversibleTable(PaymentTable):
    actions = columns.ActionsColumn(
        '{% if record.amount > 0 %}{% button "Reverse the match" "ledger:reverse" record.pk %}{% endif %}'
    )


class UnmatchedTable(PaymentTable):
    actions = columns.ActionsColumn('{% button "Match" "ledger:match" record.pk %}')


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
    organisation = columns.Column(order_by="organisation__name")
    amount = columns.MoneyColumn("Debit or (−) credit")
