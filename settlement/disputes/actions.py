from functools import partial

from iso_core.actions.declaring import Action, Attempt, Page
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import NoteForm, ReasonForm
from iso_core.errors import Refusal
from iso_core.intervals import Period, local_date
from iso_core.money import format_money
from iso_core.web import formats
from iso_core.web.access import allow
from settlement.disputes import forms, operations
from settlement.disputes.workflows import DISPUTE, SETTLEMENT_USERS
from settlement.runs.rules.codes import describe_code
from settlement.statements.earlier_figures import earlier_bills

_EARLIER_BILL = "For a month before this system took over. The bill is still to be paid in full."


def _what_was_billed(attempt: Attempt) -> str:
    """Return the figure that a link from the earlier bills names, with its last day to dispute."""
    month, asset, code = (attempt.query.get(name, "") for name in ("period", "asset", "code"))
    try:
        period = Period.parse(month)
    except Refusal:
        return _EARLIER_BILL
    rows = earlier_bills(attempt.actor).filter(period=period).values_list("holding__asset__code", "code", "amount")
    amount = {(held or "", coded): billed for held, coded, billed in rows}.get((asset, code))
    if amount is None:
        return _EARLIER_BILL
    what, last_day = f"{describe_code(code).title} {asset}".strip(), operations.last_day_to_dispute_earlier(period)
    figure = f"{what} for {period.name} was billed at {format_money(amount)}, which is still to be paid in full."
    if local_date(attempt.now) <= last_day:
        return f"{figure} The last day to dispute it is {formats.day(last_day)}."
    return f"{figure} The last day was {formats.day(last_day)}, so it goes ahead only if the ISO's counsel admits it."


disputes = CaseActions(DISPUTE, "disputes")
disputes.start(
    Action(
        "line",
        "Dispute a statement's line",
        allow(*SETTLEMENT_USERS),
        operations.dispute_line,
        forms.LineForm,
        "Its figures go with it. The statement is still to be paid in full.",
    )
)
disputes.start(
    Action(
        "earlier-bill",
        "Dispute what the earlier system billed",
        allow(*SETTLEMENT_USERS),
        operations.dispute_earlier_bill,
        forms.EarlierBillForm,
        _EARLIER_BILL,
        page=Page(intro=_what_was_billed, is_listed=lambda attempt: earlier_bills(attempt.actor).exists()),
    )
)
disputes.start(
    Action(
        "written",
        "Submit a written dispute",
        allow(*SETTLEMENT_USERS),
        operations.dispute_in_writing,
        forms.WrittenForm,
        "To the ISO's general counsel, when informal efforts have failed.",
    )
)
disputes.move("refuse", ReasonForm)
disputes.move("acknowledge", forms.AcknowledgementForm)
disputes.move("object", ReasonForm)
disputes.move("refer", forms.ReferralForm)
disputes.move("decide", forms.DecisionForm, partial(operations.rule_on, move="decide"), may_be_proposed=True)
disputes.move("conclude", forms.DecisionForm, partial(operations.rule_on, move="conclude"), may_be_proposed=True)
disputes.move(
    "set_apart",
    ReasonForm,
    partial(operations.mark_credit, stands_apart=True),
    "Corrections of the line will not take it back. The next statement gives again whatever they have taken.",
)
disputes.move(
    "make_advance",
    ReasonForm,
    partial(operations.mark_credit, stands_apart=False),
    "Corrections of the line will take it back. The next statement counts those that have already been billed.",
)
disputes.move("accept", NoteForm, partial(operations.finish, move="accept"))
disputes.move("withdraw", NoteForm, partial(operations.finish, move="withdraw"))
