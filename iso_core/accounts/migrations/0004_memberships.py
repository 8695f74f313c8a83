import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_reading_beyond_scope"),
    ]

    operations = [
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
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
                ("is_first", models.BooleanField(default=False)),
            ],
        ),
        migrations.AddField(
            model_name="organisation",
            name="requires_second_factor",
            field=models.BooleanField(default=False, help_text="Of its own users, and of its agents' users."),
        ),
        migrations.AddField(
            model_name="token",
            name="former_digest",
            field=models.CharField(
                blank=True,
                db_index=True,
                help_text="Of the secret before rotation, until the new one is used.",
                max_length=64,
            ),
        ),
        migrations.AddField(
            model_name="token",
            name="issued_by",
            field=models.ForeignKey(
                help_text="None for a person.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.token",
            ),
        ),
        migrations.AddField(
            model_name="token",
            name="organisation",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="user",
            trigger=pgtrigger.compiler.Trigger(
                name="copy_first_membership",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n        DELETE FROM public.accounts_membership WHERE user_id = NEW.id AND is_first\n        AND (organisation_id IS DISTINCT FROM NEW.organisation_id OR NEW.roles = '{}');\n        IF NEW.roles <> '{}' THEN\n            INSERT INTO public.accounts_membership (user_id, organisation_id, roles, is_first)\n            VALUES (NEW.id, NEW.organisation_id, NEW.roles, true)\n            ON CONFLICT (user_id, organisation_id) DO UPDATE SET roles = excluded.roles, is_first = true;\n        END IF;\n        IF (NEW.organisation_id IS NULL OR NEW.roles = '{}')\n        AND EXISTS (SELECT FROM public.accounts_membership WHERE user_id = NEW.id AND NOT is_first) THEN\n            RAISE integrity_constraint_violation USING MESSAGE = 'End their further memberships first.';\n        END IF;\n        RETURN NULL;\n    ",
                    hash="41b362717373139a18d0b3ac741aa77ec9ed5462",
                    operation='INSERT OR UPDATE OF "organisation_id", "roles"',
                    pgid="pgtrigger_copy_first_membership_6ef97",
                    table="accounts_user",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.CheckConstraint(condition=models.Q(("id__gt", 0)), name="user_is_no_stand_in"),
        ),
        migrations.AddField(
            model_name="membership",
            name="organisation",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="memberships",
                to="accounts.organisation",
            ),
        ),
        migrations.AddField(
            model_name="membership",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="memberships", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.UniqueConstraint(
                fields=("user", "organisation"), name="member_once", nulls_distinct=False
            ),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("is_first", True),
                    models.Q(
                        models.Q(("roles", []), _negated=True),
                        ("organisation__isnull", False),
                        ("roles__contained_by", ["read_only", "trading", "settlement", "administrator"]),
                    ),
                    _connector="OR",
                ),
                name="further_memberships_are_of_organisations",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="membership",
            trigger=pgtrigger.compiler.Trigger(
                name="guard_memberships",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n        IF pg_trigger_depth() > 1 THEN\n            RETURN NULL;\n        ELSIF NEW.is_first OR OLD.is_first THEN\n            RAISE integrity_constraint_violation USING MESSAGE = 'A first membership is written on the user.';\n        ELSIF TG_OP <> 'DELETE' THEN\n            PERFORM FROM public.accounts_user\n            WHERE id = NEW.user_id AND organisation_id IS NOT NULL AND roles <> '{}' FOR SHARE;\n            IF NOT FOUND THEN\n                RAISE integrity_constraint_violation USING MESSAGE = 'Only a member can have a further membership.';\n            END IF;\n        END IF;\n        RETURN NULL;\n    ",
                    hash="ce249da6ba2b781b1fe3ca45d8d08527bfafd997",
                    operation="INSERT OR UPDATE OR DELETE",
                    pgid="pgtrigger_guard_memberships_766c8",
                    table="accounts_membership",
                    when="AFTER",
                ),
            ),
        ),
    ]
