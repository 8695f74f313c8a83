from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.errors import Refusal
from iso_core.intervals import Period, local_date
from iso_core.web.access import allow
from settlement.books import closing, codes, forms

_settlers = allow(Role.ISO_SETTLEMENT)


def _checklist(attempt: Attempt) -> dict[str, object]:
    """Return the checklist of the month that was just entered or linked to, or else of the next one to close."""
    try:
        period = attempt.given.get("period") or Period.parse(attempt.query.get("period", ""))
    except Refusal:
        period = closing.month_in_hand(attempt.now)
    return {"checklist": closing.checklist(period), "has_ended": period.last_date < local_date(attempt.now)}


SET_CODE = declare(
    "books",
    Action(
        "set_code",
        "Set a code",
        _settlers,
        codes.set_code,
        forms.CodeForm,
        "The journal export gives each posting the code of its account. Several accounts may share a code.",
        is_repeatable=True,
        page=Page(back="books:ledger-codes"),
    ),
)

# The desk of closed months declares this one.
CLOSE_MONTH = Action(
    "new",
    "Close a month",
    _settlers,
    closing.close_month,
    forms.ClosingForm,
    "A closed month never changes, and cannot be opened again. A late entry falls in the next month.",
    may_be_proposed=True,
    form_options=lambda attempt: {
        "initial": {"period": attempt.query.get("period") or str(closing.month_in_hand(attempt.now))}
    },
    done="Closed {result}.",
    page=Page(submit="Close the month", template="books/close.html", context=_checklist),
)
