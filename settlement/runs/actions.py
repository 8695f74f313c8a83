from iso_core.actions.declaring import Action, Attempt, Page, declare, its_result
from iso_core.intervals import Period, local_date
from iso_core.web.access import allow
from settlement.runs import forms, operations


def _last_month_unless_linked(attempt: Attempt) -> dict[str, object]:
    return {"initial": {"period": attempt.query.get("period") or Period.of(local_date(attempt.now)).shifted(-1)}}


START = declare(
    "runs",
    Action(
        "start",
        "Start a run",
        allow(*operations.SETTLERS),
        operations.request_run,
        forms.RunForm,
        "A run checks the month's data and calculates it. It bills nobody until its statements are issued.",
        is_repeatable=True,  # a month is run again, with the same form, whenever its data changes
        form_options=_last_month_unless_linked,
        done="",
        page=Page(submit="Start the run", back="runs:list", then=its_result),
    ),
)
