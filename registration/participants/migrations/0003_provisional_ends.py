import django.contrib.postgres.fields
from django.apps.registry import Apps
from django.db import migrations, models


def mark_provisional_ends(apps: Apps, schema_editor: object) -> None:
    """Mark the ends that `--register-missing` gave, unless a case or an asset list has since set the same day."""
    given = set()
    for outcome in apps.get_model("loads", "Load").objects.filter(kind="volumes").values_list("outcome", flat=True):
        for line in (outcome or {}).get("side_effects", []):
            verb, name, days = line.split(" ", 2)  # such as "Registers P1/G1 on 2021-02-09, from ... to 2021-02-12"
            if verb == "Registers" and "/" in name:
                given |= {(name, span[-10:]) for span in days.split(", ")}
    if not given:
        return
    decided = set()
    entries = apps.get_model("audit", "AuditEntry").objects.filter(action__in=["holding.ended", "holding.changed"])
    for subject, summary, changes in entries.values_list("subject_id", "summary", "changes"):
        spans = changes["held"][1].split(", ") if "held" in changes else [summary]
        decided |= {(subject, span[-10:]) for span in spans}
    holdings = apps.get_model("participants", "Holding").objects.select_related("participant", "asset")
    for holding in holdings.prefetch_related("tenures"):
        name = f"{holding.participant.code}/{holding.asset.code}"
        holding.provisional_ends = [
            each.end_date
            for each in holding.tenures.all()
            if each.end_date
            and (name, str(each.end_date)) in given
            and (str(holding.pk), str(each.end_date)) not in decided
        ]
        if holding.provisional_ends:
            holding.save(update_fields=["provisional_ends"])


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0001_initial"),
        ("loads", "0001_initial"),
        ("participants", "0002_end_agency_of_the_terminated"),
    ]

    operations = [
        migrations.AddField(
            model_name="holding",
            name="provisional_ends",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.DateField(),
                default=list,
                help_text="The last days of those tenures that end only because the meter files so far do.",
                size=None,
            ),
        ),
        migrations.RunPython(mark_provisional_ends, migrations.RunPython.noop),
    ]
