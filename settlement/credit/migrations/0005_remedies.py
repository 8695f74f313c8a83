from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("credit", "0004_security_dishonoured_date"),
    ]

    operations = [
        migrations.AddField(
            model_name="securitydemand",
            name="allowances",
            field=models.JSONField(
                db_default={},
                default=dict,
                help_text="The cover that the ISO has taken away since, as text, by its cause.",
            ),
        ),
        migrations.AddField(
            model_name="securitydemand",
            name="cover_before",
            field=models.DecimalField(
                decimal_places=2, help_text="The cover when it was sent, less its allowances.", max_digits=16, null=True
            ),
        ),
        migrations.AddField(
            model_name="securitydemand",
            name="credit_before",
            field=models.DecimalField(
                decimal_places=2,
                help_text="What the ISO's assessment of credit counted for when it was sent.",
                max_digits=16,
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="securitydemand",
            name="most_proposed",
            field=models.DecimalField(
                decimal_places=2,
                help_text="The greatest shortfall that it has followed, as a proposal.",
                max_digits=16,
                null=True,
            ),
        ),
    ]
