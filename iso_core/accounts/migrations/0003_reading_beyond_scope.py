from django.db import migrations, models

HELP = "An appointment older than scoped reading keeps this until its principal narrows it."


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_cache_table")]

    # The appointments that exist get True, and those made from now on False.
    operations = [
        migrations.AddField("delegation", "reads_beyond_scope", models.BooleanField(default=True, help_text=HELP)),
        migrations.AlterField("delegation", "reads_beyond_scope", models.BooleanField(default=False, help_text=HELP)),
    ]
