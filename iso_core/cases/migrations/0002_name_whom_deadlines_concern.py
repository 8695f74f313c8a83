from django.apps.registry import Apps
from django.db import migrations
from django.db.models import OuterRef, Subquery


def name_organisations(apps: Apps, schema_editor: object) -> None:
    """Give the deadlines of internal cases, which have no organisation, the one that their case is about."""
    cases = apps.get_model("cases", "Case").objects
    unnamed = apps.get_model("deadlines", "Deadline").objects.filter(
        organisation=None, subject__in=cases.values("number")
    )
    unnamed.update(concerns=Subquery(cases.filter(number=OuterRef("subject")).values("organisation")))


class Migration(migrations.Migration):
    dependencies = [("cases", "0001_initial"), ("deadlines", "0002_concerns")]

    operations = [migrations.RunPython(name_organisations, migrations.RunPython.noop)]
