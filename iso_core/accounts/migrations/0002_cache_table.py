from django.core.management import call_command
from django.db import migrations


def create_cache_table(apps, schema_editor):  # type: ignore[no-untyped-def]
    call_command("createcachetable", "cache_entry", database=schema_editor.connection.alias, verbosity=0)


class Migration(migrations.Migration):
    """Sign-in and API throttles count in this table."""

    dependencies = [("accounts", "0001_initial")]
    operations = [migrations.RunPython(create_cache_table, migrations.RunPython.noop)]
