"""Have each unbilled refund or correction of a default charge name that charge, so that it is taxed alike."""

from typing import Any

from django.db import migrations


def name_charges(apps: Any, schema_editor: Any) -> None:
    for share in apps.get_model("defaults", "LevyShare").objects.exclude(charge=None):
        share.items.filter(statement=None).exclude(pk=share.charge_id).update(corrects_item=share.charge_id)


class Migration(migrations.Migration):
    dependencies = [("defaults", "0005_earlier_write_offs"), ("statements", "0006_corrections_and_advances")]

    operations = [migrations.RunPython(name_charges, migrations.RunPython.noop)]
