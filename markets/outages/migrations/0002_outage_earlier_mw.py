from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("outages", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="outage",
            name="earlier_mw",
            field=models.JSONField(default=list, help_text="[stop hour, MW] for the hours before each change of MW."),
        ),
    ]
