import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0006_billing_email"),
    ]

    operations = [
        migrations.AddField(
            model_name="organisation",
            name="billing_copies",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.EmailField(max_length=254),
                blank=True,
                db_default=[],
                default=list,
                help_text="Further addresses that hear of them.",
                size=None,
            ),
        ),
    ]
