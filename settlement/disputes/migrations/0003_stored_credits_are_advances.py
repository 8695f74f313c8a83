"""Make each stored credit on a calculated line an advance, and have each unbilled award name its disputed line."""

from typing import Any

from django.db import migrations
from django.db.models import Min, Q

SHARED = tuple(
    f"{basis}_{side}" for basis in ("long_lead", "outage_cancellation", "suspension") for side in ("payment", "charge")
)
REWORKED = (
    *SHARED,
    "default_charge",
    "default_refund",
    "late_charge",
    "collection_costs",
    "participation_fee",
    "certificate_fee",
)


def is_calculated(line: Any) -> bool:
    """Return whether a line is ever worked out again. Interest is only if a default raised it."""
    return bool(line.basis or line.code in REWORKED or (line.code == "interest" and line.reference))


def make_advances(apps: Any, schema_editor: Any) -> None:
    disputes = apps.get_model("disputes", "Dispute").objects
    advances = apps.get_model("statements", "Advance").objects
    items = apps.get_model("statements", "PendingItem").objects.filter(code="dispute_adjustment")
    decided = disputes.exclude(outcome="").annotate(decision=Min("events__id", filter=Q(events__move="decide")))
    for case in decided.select_related("line").order_by("decision", "pk"):
        own = items.filter(organisation=case.organisation_id, reference__startswith=f"{case.number}/")
        award = own.filter(reference=f"{case.number}/decide").first()
        for item in own.filter(statement=None):
            if award and item != award and (item.amount > 0 or case.line is None):
                own.filter(pk=item.pk).update(corrects_item=award)
            else:
                own.filter(pk=item.pk).update(corrects_line=case.line)
        if case.line and is_calculated(case.line) and (case.credit or 0) > 0:
            disputes.filter(pk=case.pk).update(stands_apart=False)
            advances.get_or_create(reference=case.number, defaults={"line": case.line, "amount": case.credit})


class Migration(migrations.Migration):
    dependencies = [("disputes", "0002_dispute_stands_apart"), ("statements", "0006_corrections_and_advances")]

    operations = [migrations.RunPython(make_advances, migrations.RunPython.noop)]
