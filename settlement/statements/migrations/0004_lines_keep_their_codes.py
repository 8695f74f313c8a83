"""Give each stored line its own copy of its code's definition."""

from typing import Any

from django.db import migrations, models

from settlement.runs.rules.codes import CODES

# The catalogue under which the lines were issued, as {code: (title, rule, is_payment, is_pool, is_tariff)}.
RELEASED = {
    "energy_supplied": ("Energy supplied", "103.4(3)", True, True, False),
    "energy_purchased": ("Energy purchased", "103.4(11)", False, True, False),
    "trading_charge": ("Energy market trading charge", "103.6(5)", False, False, False),
    "uplift_payment": ("Uplift payment", "103.4(7)", True, True, False),
    "tcr_payment": ("Constraint rebalancing payment", "103.4(8)", True, False, False),
    "dds_payment": ("Dispatch down service payment", "103.4(9)", True, True, False),
    "load_margin_credit": ("Load on the margin credit", "103.4(12)", True, True, False),
    "dds_charge": ("Dispatch down service charge", "103.4(10)", False, True, False),
    "uplift_charge": ("Supplier on the margin charge", "103.4(14)", False, True, False),
    "load_margin_charge": ("Load on the margin charge", "103.4(15)", False, True, False),
    "reserve_payment": ("Operating reserve payment", "205.2", True, False, False),
    "participation_fee": ("Pool participation fee", "201.1(12)", False, False, False),
    "certificate_fee": ("Digital certificate fee", "103.6(4)", False, False, False),
    "records_fee": ("Records request fee", "103.6(3)", False, False, False),
    "interest": ("Interest", "103.7(2)", False, False, False),
    "late_charge": ("Late payment charge", "103.7(3)", False, False, False),
    "collection_costs": ("Collection costs", "103.7(4)", False, False, False),
    "default_charge": ("Payment default charge", "103.6(7)", False, False, False),
    "default_refund": ("Refund of default charge", "103.6(7)", False, False, False),
    "adjustment": ("Adjustment", "103.4(19)(2)", False, True, False),
    "dispute_adjustment": ("Resolved dispute", "103.4(26)", False, True, False),
    "gst_on_charges": ("GST on charges", "", False, False, False),
    "gst_on_payments": ("GST on payments", "", False, False, False),
    "connection": ("Connection charge", "DTS 3", False, False, True),
    "operating_reserve": ("Operating reserve charge", "DTS 4", False, False, True),
    "rebalancing": ("Constraint rebalancing charge", "DTS 5", False, False, True),
    "voltage_control": ("Voltage control charge", "DTS 6", False, False, True),
    "system_support": ("Other system support services", "DTS 7", False, False, True),
    "primary_service_credit": ("Primary service credit", "PSC 2", True, False, True),
    "ufls_credit": ("Underfrequency load shedding credit", "UFLS 3", True, False, True),
    "demand_opportunity": ("Demand opportunity service", "DOS 3", False, False, True),
    "export_opportunity": ("Export opportunity service", "XOS and XOM 3", False, False, True),
    "transaction_fee": ("Transaction fee", "DOS, IOS, XOS and XOM", False, False, True),
    "losses": ("Losses charge", "501.10", False, False, True),
    "regulated_unit": ("Regulated unit connection cost", "STS 3", False, False, True),
    "rider_a": ("Duplication avoidance rider", "Riders A1 to A4", False, False, True),
    "rider_c": ("Deferral account rider", "Rider C", False, False, True),
    "rider_e": ("Losses calibration rider", "Rider E", False, False, True),
    "rider_f": ("Balancing Pool rider", "Rider F", False, False, True),
    "rider_j": ("Wind forecasting rider", "Rider J", False, False, True),
    "qualification_fee": ("DOS pre-qualification fee", "Tariff 9.2(2)", False, False, True),
    "long_lead_payment": ("Long lead time costs paid", "103.4(5)", True, True, False),
    "long_lead_charge": ("Long lead time costs recovered", "103.6(6)", False, True, False),
    "outage_cancellation_payment": ("Outage cancellation costs paid", "103.4(6)", True, True, False),
    "outage_cancellation_charge": ("Outage cancellation costs recovered", "306.5(12)", False, True, False),
    "suspension_payment": ("Markets suspension costs paid", "202.7(12)", True, True, False),
    "suspension_charge": ("Markets suspension costs recovered", "202.7(12)(4)", False, True, False),
}
TYPES = {"title": "text", "rule": "text", "tax_class": "varchar(40)", "is_pool": "boolean", "is_tariff": "boolean"}


def values_of(code: str) -> dict[str, object]:
    """Return what a code's lines keep. Only a code that an installation added itself is looked up in its catalogue."""
    if code in RELEASED:
        terms = RELEASED[code]
    elif added := CODES.get(code):
        terms = added.title, added.rule, added.is_payment, added.is_pool, added.is_tariff
    else:
        terms = code.replace("_", " ").capitalize(), "", False, False, False
    title, rule, is_payment, is_pool, is_tariff = terms
    tax_class = "gst_on_payments" if is_payment else "gst_on_charges"
    return dict(zip(TYPES, (title or "Untitled", rule, tax_class, is_pool, is_tariff), strict=True))


def fill_lines(apps: Any, schema_editor: Any) -> None:
    """Fill the new columns by rewriting the table once.

    Unlike an UPDATE, a rewrite fires no trigger, so the lines are never unprotected, and it leaves no dead rows.
    """
    lines = apps.get_model("statements", "StatementLine").objects.using(schema_editor.connection.alias)
    known = {code: values_of(code) for code in lines.order_by().values_list("code", flat=True).distinct()}
    if not known:
        return
    choice = f"CASE code {' '.join(['WHEN %s THEN %s'] * len(known))} END"
    changes = ", ".join(f"ALTER COLUMN {column} TYPE {kind} USING {choice}" for column, kind in TYPES.items())
    parameters = [each for column in TYPES for code, values in known.items() for each in (code, values[column])]
    schema_editor.execute(f"ALTER TABLE statements_statementline {changes}", parameters)


class Migration(migrations.Migration):
    dependencies = [
        ("participants", "0001_initial"),
        ("runs", "0002_pinnedbasis_pots"),
        ("statements", "0003_statementpdf_statementpdf_unchangeable"),
    ]

    operations = [
        migrations.AddField(
            model_name="statementline",
            name="is_pool",
            field=models.BooleanField(default=False, help_text="It passes between participants."),
        ),
        migrations.AddField(
            model_name="statementline",
            name="is_tariff",
            field=models.BooleanField(default=False, help_text="It is charged under the tariff."),
        ),
        migrations.AddField(
            model_name="statementline",
            name="rule",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="statementline",
            name="tax_class",
            field=models.CharField(
                default="", help_text="The GST line that it counts toward, if taxed.", max_length=40
            ),
        ),
        migrations.AddField(
            model_name="statementline",
            name="title",
            field=models.TextField(default=""),
        ),
        migrations.RunPython(fill_lines, migrations.RunPython.noop),
        migrations.AddConstraint(
            model_name="statementline",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("title", ""), _negated=True), models.Q(("tax_class", ""), _negated=True)),
                name="line_has_a_defined_code",
            ),
        ),
    ]
