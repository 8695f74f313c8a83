"""Rows that an installation may already hold, although they can no longer be made."""

from decimal import Decimal

from settlement.statements.models import PendingItem
from tests.conftest import NOW
from tests.market import organisation_of


def mistyped_item():
    """Store $200 for RETAIL under "record_fee", for "records_fee"."""
    terms = {"reference": "RR-000001", "description": "Two hours of searching", "amount": Decimal(200)}
    item = PendingItem(organisation=organisation_of("RETAIL"), code="record_fee", created_at=NOW, **terms)
    return PendingItem.objects.bulk_create([item])[0]
