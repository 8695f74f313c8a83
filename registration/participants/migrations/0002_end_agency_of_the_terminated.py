from datetime import timedelta
from zoneinfo import ZoneInfo

from django.apps.registry import Apps
from django.db import migrations
from django.db.models import Q
from django.utils import timezone


def end_agency(apps: Apps, schema_editor: object) -> None:
    """Stop the access at once. The scheduler then closes each appointment's case, which tells both sides."""
    today = timezone.localdate(timezone=ZoneInfo("America/Edmonton"))
    gone = apps.get_model("participants", "Participant").objects.filter(status="terminated").values("organisation")
    apps.get_model("accounts", "Delegation").objects.filter(
        Q(agent__in=gone) | Q(principal__in=gone), Q(end_date=None) | Q(end_date__gte=today)
    ).update(end_date=today - timedelta(days=1))


class Migration(migrations.Migration):
    dependencies = [("participants", "0001_initial"), ("accounts", "0003_reading_beyond_scope")]

    operations = [migrations.RunPython(end_agency, migrations.RunPython.noop)]
