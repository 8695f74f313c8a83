from django.db import migrations


class Migration(migrations.Migration):
    """A month's series fits in a page and barely compresses, so PostgreSQL need not try, nor move it out of line."""

    dependencies = [("metering", "0001_initial")]
    operations = [
        migrations.RunSQL(
            "ALTER TABLE metering_readingseries SET (toast_tuple_target = 8160)",
            "ALTER TABLE metering_readingseries RESET (toast_tuple_target)",
        )
    ]
