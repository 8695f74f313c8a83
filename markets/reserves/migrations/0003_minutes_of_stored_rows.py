"""Give minutes to standby that was activated part-way through its hour, and a start to suspensions in force."""

from typing import Any

from django.db import migrations
from django.db.models import F
from django.utils import timezone

UNITS = 10_000  # in a MW


def spread_activations(apps: Any, schema_editor: Any) -> None:
    """Only the total of MW-minutes was kept. Lay the same total out so that it ends with the hour."""
    rows = apps.get_model("reserves", "Commitment").objects
    for row in rows.filter(activated_mw__gt=0, activated_mw_minutes__lt=F("activated_mw") * 60, earlier=[]):
        held, activated = int(min(row.mw, row.awarded_mw) * UNITS), int(row.activated_mw * UNITS)
        if dispatched := min(held, activated):
            whole, rest = divmod(int(row.activated_mw_minutes * UNITS) * dispatched // activated, dispatched)
            stretches = [(0, 59 - whole, held, 0, 0, ""), (59 - whole, 60 - whole, held, rest, 0, "")]
            row.earlier = [list(each) for each in stretches if each[0] < each[1]]
            row.save(update_fields=["earlier"])


def note_suspensions(apps: Any, schema_editor: Any) -> None:
    """They count from the upgrade, so that hours which are over stay as they were paid."""
    suspension, now = apps.get_model("reserves", "Suspension"), timezone.now()
    suspended = apps.get_model("participants", "Participant").objects.filter(status="suspended")
    suspension.objects.bulk_create(suspension(participant=each, start_at=now) for each in suspended)


class Migration(migrations.Migration):
    dependencies = [("reserves", "0002_minutes_calls_and_cancellation")]

    operations = [
        migrations.RunPython(spread_activations, migrations.RunPython.noop),
        migrations.RunPython(note_suspensions, migrations.RunPython.noop),
    ]
