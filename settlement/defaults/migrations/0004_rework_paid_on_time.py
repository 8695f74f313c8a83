"""Have the scheduler work out again each stored default that was paid on time, but kept its costs or its levy."""

from typing import Any

from django.db import migrations
from django.db.models import Q


def mark_debts(apps: Any, schema_editor: Any) -> None:
    debts = apps.get_model("defaults", "DefaultedDebt").objects
    kept = debts.filter(Q(levied__gt=0) | Q(case__costs__is_withdrawn=False), case__state="mistaken")
    debts.filter(pk__in=kept.values("pk")).update(last_allocation=-1)


class Migration(migrations.Migration):
    dependencies = [("defaults", "0003_list_stored_debts")]

    operations = [migrations.RunPython(mark_debts, migrations.RunPython.noop)]
