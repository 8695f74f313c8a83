from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("applications", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="termination",
            name="asked_date",
            field=models.DateField(
                help_text="Empty unless the ISO set another.", null=True, verbose_name="day in the notice"
            ),
        ),
        migrations.AddField(
            model_name="termination",
            name="given_up",
            field=models.JSONField(help_text="What acceptance took from each holding, for putting it back.", null=True),
        ),
    ]
