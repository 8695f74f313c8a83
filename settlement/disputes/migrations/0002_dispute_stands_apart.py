from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("disputes", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="dispute",
            name="stands_apart",
            field=models.BooleanField(
                help_text="Empty unless it is a credit on a calculated line.",
                null=True,
                verbose_name="credit stands apart from the data",
            ),
        ),
    ]
