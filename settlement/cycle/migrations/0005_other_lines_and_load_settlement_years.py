from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("cycle", "0004_waiting_and_acceptances")]

    operations = [
        migrations.AddField(
            model_name="preparation",
            name="other_lines",
            field=models.JSONField(help_text="Those from no run, without GST. Null if they were not kept.", null=True),
        ),
        migrations.CreateModel(
            name="LoadSettlementYear",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("year", models.PositiveSmallIntegerField(unique=True)),
                ("costs", models.DecimalField(decimal_places=2, max_digits=20)),
                ("volumes", models.JSONField(help_text="Each agent's MWh, by its organisation's reference.")),
            ],
        ),
    ]
