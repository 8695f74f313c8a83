from django.apps.registry import Apps
from django.db import migrations, models


def mark_the_warned(apps: Apps, schema_editor: object) -> None:
    """Mark each outage for which a concern was posted. None could be withdrawn until now."""
    apps.get_model("outages", "Outage").objects.filter(events__move="warn").update(has_concern=True)


class Migration(migrations.Migration):
    dependencies = [("outages", "0003_minutes_cancellations_and_submissions")]

    operations = [
        migrations.AddField(
            model_name="outage",
            name="has_concern",
            field=models.BooleanField(default=False, help_text="An adequacy concern can be withdrawn on it."),
        ),
        migrations.RunPython(mark_the_warned, migrations.RunPython.noop),
    ]
