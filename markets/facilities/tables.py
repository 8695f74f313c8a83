"""The desks of facilities and their output readings, which the offers and wind sections show."""

from django import forms

from iso_core.actions.declaring import Action
from iso_core.desks.sections import Desk
from iso_core.web import columns
from iso_core.web.access import allow
from markets.facilities.forms import AssetFilter, AssetForm, HeldTable, MomentField, PowerField, readers
from markets.facilities.layouts import MOST_MW
from markets.facilities.models import Facility, Telemetry
from markets.facilities.operations import KEEPERS, SCADA, enter_telemetry, set_facility
from markets.facilities.queries import facilities, held_rows


class FacilityForm(AssetForm):
    only = {}
    maximum_mw = PowerField("Maximum capability")
    technology = forms.ChoiceField(choices=Facility.Technology.choices)
    area = forms.CharField(max_length=40, required=False, help_text="Decides who may be dispatched down; 204.2(2).")
    is_commissioning = forms.BooleanField(label="Being commissioned or tested", required=False)
    is_limit_exempt = forms.BooleanField(label="Exempt from wind and solar limits", required=False)


class FacilityTable(HeldTable):
    maximum_mw = columns.PowerColumn("Maximum capability (MW)")
    technology = columns.Column()
    area = columns.Column()
    is_commissioning = columns.FlagColumn("Commissioning")
    is_limit_exempt = columns.FlagColumn("Exempt from wind and solar limits")


FACILITIES = Desk(
    "facilities",
    "Facilities",
    "An asset can offer or bid once the ISO has its maximum capability.",
    readers,
    facilities,
    FacilityTable,
    [Action("new", "Set a capability", allow(*KEEPERS), set_facility, FacilityForm, is_repeatable=True)],
    AssetFilter,
)


class TelemetryForm(AssetForm):
    mw = PowerField("Output", min_value=-MOST_MW)
    potential_mw = PowerField("Potential, for wind and solar", required=False)
    start_at = MomentField("Minute", required=False, help_text="Leave empty for now.")


class TelemetryTable(HeldTable):
    start_at = columns.MomentColumn("Minute", order_by="minute")
    mw = columns.PowerColumn("Output (MW)")
    potential_mw = columns.PowerColumn("Potential (MW)")


TELEMETRY = Desk(
    "telemetry",
    "Output readings",
    "By the minute, for wind and solar limits and for compliance. Files of the kind “telemetry” add to these.",
    readers,
    lambda actor: held_rows(actor, Telemetry.objects.all()),
    TelemetryTable,
    [Action("new", "Enter a reading", allow(*SCADA), enter_telemetry, TelemetryForm, is_repeatable=True)],
    AssetFilter,
)
