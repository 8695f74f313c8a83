from django.apps.registry import Apps
from django.db import migrations
from django.db.models import OuterRef, Subquery


def fill_organisations(apps: Apps, schema_editor: object) -> None:
    """Give each stored job the organisation of its user."""
    user = apps.get_model("accounts", "User").objects.filter(pk=OuterRef("user"))
    apps.get_model("jobs", "Job").objects.update(organisation=Subquery(user.values("organisation")))


class Migration(migrations.Migration):
    dependencies = [("jobs", "0003_job_organisation")]

    operations = [migrations.RunPython(fill_organisations, migrations.RunPython.noop)]
