from django.apps.registry import Apps
from django.db import migrations, models


def mark_those_of_rounds(apps: Apps, schema_editor: object) -> None:
    """Until now, each round ended any directive of these kinds that it did not need."""
    rows = apps.get_model("directives", "Directive").objects
    rows.filter(kind__in=["shed_load", "curtail_opportunity", "surplus"]).update(is_automatic=True)


class Migration(migrations.Migration):
    dependencies = [("directives", "0002_supply")]

    operations = [
        migrations.AddField(
            model_name="directive",
            name="is_automatic",
            field=models.BooleanField(
                db_default=False, default=False, help_text="A round of dispatches issued it, and a later one ends it."
            ),
        ),
        migrations.RunPython(mark_those_of_rounds, migrations.RunPython.noop),
    ]
