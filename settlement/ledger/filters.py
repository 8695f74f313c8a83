"""The filters of staff's lists, on pages and in the API."""

from typing import Any

import django_filters
from django.db.models import Q

from iso_core.web.filters import DateFilter, FlagFilter
from settlement.ledger.models import Payment
from settlement.ledger.naming import AccountField


class AccountFilter(django_filters.CharFilter):
    field_class = AccountField

    def __init__(self) -> None:
        super().__init__("organisation", label="Account", help_text="A participant ID, or an organisation's reference.")


def _where(condition: Q) -> Any:
    """Return a flag's method: true keeps the rows that meet a condition, and false the others."""
    return lambda rows, name, wanted: rows.filter(condition) if wanted else rows.exclude(condition)


class PaymentFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(choices=Payment.Kind.choices, empty_label="Any")
    status = django_filters.ChoiceFilter(choices=Payment.Status.choices, empty_label="Any")
    date_from = DateFilter("date", "gte", label="From")
    date_to = DateFilter("date", "lte", label="To")


class ReceiptFilter(PaymentFilter):
    account = AccountFilter()
    reference = django_filters.CharFilter()
    unmatched = FlagFilter(
        method=_where(Q(organisation=None, kind__in=Payment.RECEIPTS, status=Payment.Status.STANDING))
    )
    left_over = FlagFilter(method=_where(Q(organisation__isnull=False, unapplied__gt=0)))
    cleared = FlagFilter("cleared_date", "isnull", exclude=True)


class ItemFilter(django_filters.FilterSet):
    account = AccountFilter()
    reference = django_filters.CharFilter()
    settled = FlagFilter(method=_where(Q(outstanding=0)))
    payable = FlagFilter(method=_where(Q(outstanding__lt=0)))
    withheld = FlagFilter(method=_where(Q(outstanding__lt=0) & ~Q(withheld_because="")))
