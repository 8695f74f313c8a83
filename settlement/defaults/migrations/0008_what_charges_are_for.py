import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("defaults", "0007_remedies"), ("statements", "0006_corrections_and_advances")]

    operations = [
        migrations.AddField(
            model_name="collectioncost",
            name="items",
            field=models.ManyToManyField(related_name="+", to="statements.pendingitem"),
        ),
        migrations.CreateModel(
            name="DebtCharge",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "last_date",
                    models.DateField(help_text="The last day of interest. For a late charge, it is the due date."),
                ),
                (
                    "running_total",
                    models.DecimalField(
                        decimal_places=2,
                        help_text="All that had been raised on the debt under the item's code.",
                        max_digits=20,
                    ),
                ),
                (
                    "debt",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="ledger.openitem"
                    ),
                ),
                (
                    "item",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="statements.pendingitem"
                    ),
                ),
            ],
        ),
    ]
