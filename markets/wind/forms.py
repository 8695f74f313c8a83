"""The form with which the controller issues limits."""

from iso_core.actions.forms import ActionForm
from markets.facilities.forms import PowerField
from markets.facilities.layouts import MOST_MW


class RoomForm(ActionForm):
    room_mw = PowerField(
        "Room in the next 20 minutes",
        min_value=-MOST_MW,
        required=False,
        help_text="What other assets can ramp down, plus the change in load and interchange. It stands for an hour.",
    )
