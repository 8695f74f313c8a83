from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("applications", "0002_notice_can_be_undone")]

    operations = [
        migrations.AddField(
            model_name="registrationupdate",
            name="held_before",
            field=models.JSONField(help_text="Each party's days before approval, for putting them back.", null=True),
        ),
    ]
