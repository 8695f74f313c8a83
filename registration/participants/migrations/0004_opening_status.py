import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("cases", "0001_initial"),
        ("participants", "0003_provisional_ends"),
    ]

    operations = [
        migrations.CreateModel(
            name="OpeningStatus",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[("active", "Active"), ("suspended", "Suspended"), ("terminated", "Terminated")],
                        max_length=10,
                    ),
                ),
                ("registered_date", models.DateField(null=True)),
                ("suspended_date", models.DateField(null=True)),
                (
                    "last_date",
                    models.DateField(help_text="As given. The participant has the day that was used.", null=True),
                ),
                ("estimate_mwh", models.DecimalField(decimal_places=4, max_digits=16, null=True)),
                (
                    "shortened",
                    models.JSONField(
                        default=list, help_text="Each holding that a termination ended, before and after."
                    ),
                ),
                (
                    "participant",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="opening_status",
                        to="participants.participant",
                    ),
                ),
                (
                    "suspension",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="cases.case"
                    ),
                ),
            ],
        ),
    ]
