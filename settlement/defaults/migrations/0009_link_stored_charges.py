"""Have each item of interest or costs name what it is for. Until now, only its description said."""

import re
from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import migrations

from iso_core.intervals import local_date

_DEBT_AND_DAY = re.compile(r" on (?P<debt>[^\s,]+)(, due [\d-]{10}, up to (?P<day>[\d-]{10}))?$")


def link_charges(apps: Any, schema_editor: Any) -> None:
    items = apps.get_model("statements", "PendingItem").objects.order_by("id")
    debts = apps.get_model("ledger", "OpenItem").objects.filter(defaulted__isnull=False)
    totals: defaultdict[tuple[int, str], Decimal] = defaultdict(Decimal)
    for item in items.filter(code__in=["interest", "late_charge"]):
        named = _DEBT_AND_DAY.search(item.description)
        if named and (debt := debts.filter(organisation=item.organisation_id, reference=named["debt"]).first()):
            totals[debt.pk, item.code] += item.amount
            apps.get_model("defaults", "DebtCharge").objects.create(
                item=item,
                debt=debt,
                last_date=date.fromisoformat(named["day"]) if named["day"] else debt.due_date,
                running_total=totals[debt.pk, item.code],
            )
    for item in items.filter(code="collection_costs"):
        alike = apps.get_model("defaults", "CollectionCost").objects.filter(
            case__organisation=item.organisation_id,
            amount=abs(item.amount),
            description__startswith=item.description.partition(": ")[2],
            date__lte=local_date(item.created_at),
        )
        if cost := alike.filter(items=None).order_by("id").first() or alike.order_by("id").last():
            cost.items.add(item)


class Migration(migrations.Migration):
    dependencies = [("defaults", "0008_what_charges_are_for")]

    operations = [migrations.RunPython(link_charges, migrations.RunPython.noop)]
