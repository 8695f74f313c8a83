import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0007_billing_copies"),
        ("people", "0002_encrypt_authenticators"),
    ]

    operations = [
        migrations.AddField(
            model_name="invitation",
            name="is_refused",
            field=models.BooleanField(
                db_default=False, default=False, help_text="The mail server would not take its address."
            ),
        ),
        migrations.CreateModel(
            name="Contact",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("email", models.EmailField(max_length=254)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "roles",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("read_only", "Read only"),
                                ("trading", "Trading"),
                                ("settlement", "Settlement"),
                                ("administrator", "Administrator"),
                                ("iso_registration", "ISO registration"),
                                ("iso_credit", "ISO credit"),
                                ("iso_settlement", "ISO settlement"),
                                ("iso_approver", "ISO approver"),
                                ("iso_controller", "ISO controller"),
                                ("iso_compliance", "ISO compliance"),
                                ("iso_counsel", "ISO counsel"),
                                ("iso_auditor", "ISO auditor"),
                                ("iso_administrator", "ISO administrator"),
                            ],
                            max_length=30,
                        ),
                        default=list,
                        help_text="If none, the inviter chooses.",
                        size=None,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("organisation", "email"), name="contact_once")],
            },
        ),
    ]
