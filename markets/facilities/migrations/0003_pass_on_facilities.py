from django.apps.registry import Apps
from django.db import migrations


def pass_on_facilities(apps: Apps, schema_editor: object) -> None:
    """Give each approved transfer's new holder the old holder's facility record, unless it has one."""
    facilities = apps.get_model("facilities", "Facility").objects
    holdings = apps.get_model("participants", "Holding").objects
    updates = apps.get_model("applications", "RegistrationUpdate").objects
    names = ("maximum_mw", "technology", "area", "is_commissioning", "is_limit_exempt")
    for case in updates.filter(state="approved", change="transfer").order_by("effective_date", "pk"):
        values = facilities.filter(holding=case.holding_id).values(*names).first()
        new = holdings.filter(participant__organisation=case.counterparty_id, asset__holdings=case.holding_id).first()
        if values and new:
            facilities.get_or_create(holding=new, defaults=values)


class Migration(migrations.Migration):
    dependencies = [("applications", "0001_initial"), ("facilities", "0002_telemetry")]

    operations = [migrations.RunPython(pass_on_facilities, migrations.RunPython.noop)]
