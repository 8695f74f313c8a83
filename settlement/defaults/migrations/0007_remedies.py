import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("cases", "0001_initial"),
        ("credit", "0005_remedies"),
        ("defaults", "0006_refunds_name_their_charge"),
    ]

    operations = [
        migrations.AddField(
            model_name="drawing",
            name="demand",
            field=models.OneToOneField(
                help_text="The demand to replace it.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="credit.securitydemand",
            ),
        ),
        migrations.AlterField(
            model_name="drawing",
            name="case",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="drawings",
                to="defaults.paymentdefault",
            ),
        ),
        migrations.CreateModel(
            name="Realisation",
            fields=[
                (
                    "case_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="cases.case",
                    ),
                ),
                (
                    "ground",
                    models.CharField(
                        choices=[
                            ("insolvency", "Insolvency (103.7(5)(b))"),
                            ("demand", "A missed demand (103.3(11))"),
                            ("standing", "Suspension or termination of the registration (201.1(8)(2))"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "exposure",
                    models.DecimalField(decimal_places=2, max_digits=20, verbose_name="owed then, billed or not"),
                ),
                (
                    "drawing",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="realisation", to="defaults.drawing"
                    ),
                ),
                (
                    "under",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cases.case",
                        verbose_name="realised under",
                    ),
                ),
            ],
            bases=("cases.case",),
        ),
    ]
