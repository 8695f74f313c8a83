import django.contrib.postgres.fields
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0004_memberships"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Invitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("email", models.EmailField(db_index=True, max_length=254)),
                ("name", models.CharField(max_length=200)),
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
                        size=None,
                    ),
                ),
                ("inviter_name", models.CharField(max_length=500)),
                ("invited_at", models.DateTimeField()),
                ("expires_at", models.DateTimeField()),
                ("awaits_mail", models.BooleanField(default=True)),
                (
                    "digest",
                    models.CharField(
                        blank=True, db_index=True, help_text="Of the key in the e-mailed link.", max_length=64
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("accepted", "Accepted"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="waiting",
                        max_length=20,
                    ),
                ),
                ("closed_at", models.DateTimeField(null=True)),
                (
                    "accepted_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "invited_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        help_text="None for ISO staff.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "waiting")),
                        fields=("organisation", "email"),
                        name="invited_once",
                        nulls_distinct=False,
                    )
                ],
            },
        ),
    ]
