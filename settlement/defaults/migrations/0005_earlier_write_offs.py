from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("defaults", "0004_rework_paid_on_time"),
    ]

    operations = [
        migrations.AddField(
            model_name="defaulteddebt",
            name="earlier_write_offs",
            field=models.JSONField(default=list, help_text="The date and approved amount of each, as text."),
        ),
    ]
