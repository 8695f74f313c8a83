"""The desk of facilities, which the offers section shows."""

from django import forms

from iso_core.desks.sections import Act, Desk
from iso_core.web import columns
from iso_core.web.access import allow
from markets.facilities.forms import AssetFilter, AssetForm, HeldTable, PowerField, readers
from markets.facilities.models import Facility
from markets.facilities.operations import KEEPERS, set_facility
from markets.facilities.queries import facilities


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
    [Act("new", "Set a capability", allow(*KEEPERS), set_facility, FacilityForm)],
    AssetFilter,
)
