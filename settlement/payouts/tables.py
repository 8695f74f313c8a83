from iso_core.web import columns
from iso_core.web.tables import Table
from settlement.ledger.naming import AccountColumn
from settlement.payouts import queries
from settlement.payouts.models import BankDetails, PaymentRun, Payout, PayoutItem

TONES = {"confirmed": "good", "sent": "info", "approved": "info", "returned": "bad", "not paid": "warn"}


class DetailsTable(Table):
    row_type, whose = BankDetails, queries.DETAILS

    number = columns.LinkColumn("Details", css="nowrap")
    organisation = AccountColumn("Payee")
    holder = columns.Column("Account holder")
    summary = columns.Column("Account", orderable=False, css="nowrap")
    entered_at = columns.DateColumn("Given", css="wide-only")
    status = columns.BadgeColumn(tones={"stopped": "bad"})


class RunTable(Table):
    row_type, whose = PaymentRun, queries.RUNS

    number = columns.LinkColumn("Run", css="nowrap")
    payment_date = columns.DateColumn("Payment date")
    status = columns.BadgeColumn()
    prepared_by_name = columns.Column("Prepared by", css="wide-only")
    approved_by_name = columns.Column("Approved by", css="wide-only")
    total = columns.MoneyColumn()


class PayoutTable(Table):
    row_type, whose = Payout, queries.RUNS

    reference = columns.Column(
        "Reference", css="nowrap", linkify=lambda record: record.get_absolute_url() if record.payment_id else None
    )
    payee = columns.Column(order_by="name")
    account = columns.Column(
        "Account",
        accessor="details__summary",
        orderable=False,
        css="nowrap wide-only",
        linkify=lambda record: record.details and record.details.get_absolute_url(),
    )
    status = columns.BadgeColumn(orderable=False, tones=TONES)
    cleared_date = columns.DateColumn("Bank shows", accessor="payment__cleared_date", css="wide-only")
    amount = columns.MoneyColumn(total=True)
    actions = columns.ActionsColumn(
        "{% if record.is_on_its_way %}"
        '{% button "Cancel" "payouts:cancel_payment" record.reference tone="small" %}{% endif %}'
    )


class RunItemTable(Table):
    row_type, whose = PayoutItem, queries.RUNS

    item = columns.Column(order_by="item__reference", css="nowrap", linkify=lambda record: record.item.url or None)
    payee = columns.Column("Payee", accessor="payout__payee", order_by="payout__name")
    due_date = columns.DateColumn("Due", accessor="item__due_date", css="wide-only")
    owed = columns.MoneyColumn(total=True, css="wide-only")
    amount = columns.MoneyColumn("To pay", total=True)
    actions = columns.ActionsColumn(
        "{% if record.is_reserved %}{% if record.is_held_by_preparer %}"
        '{% post_button "Pay in full" "payouts:put_back" record.pk tone="small" %}{% else %}'
        '{% button "Leave out" "payouts:leave_out" record.pk tone="small" %}{% endif %} '
        '{% button "Withhold" "payouts:withhold" record.pk tone="small" %}{% endif %}'
    )


class HeldBackTable(Table):
    row_type, whose, annotated = PayoutItem, queries.RUNS, ("unpaid",)

    item = columns.Column(order_by="item__reference", css="nowrap")
    payee = columns.Column("Payee", accessor="payout__payee", order_by="payout__name")
    note = columns.Column("Why", orderable=False)
    set_off = columns.MoneyColumn("Set off", total=True)
    unpaid = columns.MoneyColumn("Held back", total=True)


class RemittanceTable(Table):
    row_type, whose = Payout, queries.REMITTANCES

    reference = columns.LinkColumn("Reference", css="nowrap")
    payee = columns.Column(order_by="name")
    payment_date = columns.DateColumn("Payment date", accessor="run__payment_date")
    status = columns.BadgeColumn(orderable=False, tones=TONES)
    amount = columns.MoneyColumn()


class RemittedItemTable(Table):
    row_type, whose = PayoutItem, queries.REMITTED_ITEMS

    item = columns.Column(orderable=False, css="nowrap", linkify=lambda record: record.item.url or None)
    description = columns.Column(accessor="item__description", orderable=False)
    billed = columns.MoneyColumn(orderable=False, total=True)
    set_off = columns.MoneyColumn("Set off", orderable=False, total=True)
    settled_before = columns.MoneyColumn("Settled before", orderable=False, total=True)
    held_back = columns.MoneyColumn("Held back", orderable=False, total=True)
    amount = columns.MoneyColumn("Paid", orderable=False, total=True)
