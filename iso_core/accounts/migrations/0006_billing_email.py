from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0005_stored_memberships")]

    operations = [
        migrations.AddField(
            model_name="organisation",
            name="billing_email",
            field=models.EmailField(
                blank=True,
                db_default="",
                default="",
                help_text="It hears of each statement.",
                max_length=254,
                verbose_name="billing e-mail",
            ),
        )
    ]
