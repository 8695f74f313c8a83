import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("applications", "0003_days_held_before"),
    ]

    operations = [
        migrations.AddField(
            model_name="agentappointment",
            name="loaded_terms",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="As an opening file gave them, if one did.",
                max_length=200,
            ),
        ),
        migrations.AddField(
            model_name="application",
            name="billing_copies",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.EmailField(max_length=254),
                null=True,
                size=None,
                verbose_name="copies of billing e-mail to",
            ),
        ),
        migrations.AddField(
            model_name="application",
            name="billing_email",
            field=models.EmailField(max_length=254, null=True, verbose_name="billing e-mail"),
        ),
        migrations.AddField(
            model_name="registrationupdate",
            name="billing_copies",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.EmailField(max_length=254),
                null=True,
                size=None,
                verbose_name="copies of billing e-mail to",
            ),
        ),
        migrations.AddField(
            model_name="registrationupdate",
            name="billing_email",
            field=models.EmailField(max_length=254, null=True, verbose_name="billing e-mail"),
        ),
    ]
