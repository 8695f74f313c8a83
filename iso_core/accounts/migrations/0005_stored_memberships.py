from django.db import migrations


class Migration(migrations.Migration):
    """Give each stored user their first membership, and tie each stored token to it."""

    dependencies = [("accounts", "0004_memberships")]

    operations = [
        # Writing a user's roles has the trigger copy them.
        migrations.RunSQL("UPDATE accounts_user SET roles = roles", migrations.RunSQL.noop),
        migrations.RunSQL(
            "UPDATE accounts_token SET organisation_id = accounts_user.organisation_id "
            "FROM accounts_user WHERE accounts_user.id = user_id",
            migrations.RunSQL.noop,
        ),
    ]
