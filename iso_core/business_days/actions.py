from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.business_days.forms import BusinessDayForm
from iso_core.business_days.operations import CALENDAR_KEEPERS, set_business_day
from iso_core.web.access import allow
from iso_core.web.formats import weekday


def _changed(attempt: Attempt) -> str:
    state = "now" if attempt.given["is_business_day"] else "no longer"
    return f"{weekday(attempt.given['day'])} is {state} a business day."


CHANGE_DAY = declare(
    "calendar",
    Action(
        "change",
        "Change a business day",
        allow(*CALENDAR_KEEPERS),
        set_business_day,
        BusinessDayForm,
        "The settlement calendar follows at once, but a day that has passed waits for an approver. "
        "Dates on statements already issued stay as they are.",
        may_be_proposed=True,
        done=_changed,
        page=Page(submit="Change the calendar", back="calendar:year"),
    ),
)
