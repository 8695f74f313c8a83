"""What can be done about a payment run, from preparing it to downloading its file."""

from typing import Any

from django.http import HttpResponse
from django.utils.cache import add_never_cache_headers

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt, Page, declare, its_result, its_row, only_if
from iso_core.actions.subjects import Row
from iso_core.business_days.queries import business_calendar
from iso_core.intervals import ONE_DAY, local_date
from iso_core.money import format_money
from iso_core.web.access import allow
from iso_core.web.downloads import file_response
from settlement.ledger.journals import CASHIERS
from settlement.payouts import approving, forms, preparing, queries
from settlement.payouts.models import PaymentRun
from settlement.payouts.queueing import APPROVERS

cashiers, approvers = allow(*CASHIERS), allow(*APPROVERS)
run_readers = allow(*queries.STAFF_READERS)
remittance_readers = allow(Role.READ_ONLY, *queries.STAFF_READERS).within(Role.SETTLEMENT)

_RUN = Row(queries.runs, queries.RUNS, "run", "number")
_LINE = Row(queries.run_items, queries.RUNS, "line")


def _its_run(attempt: Attempt) -> PaymentRun:
    return attempt.row.payout.run


def _check_live(attempt: Attempt) -> None:
    preparing.check_status(attempt.row, *PaymentRun.LIVE)


def _dates(attempt: Attempt) -> dict[str, Any]:
    """Return a run form's first values: the run's own, or else the next day on which a bank can pay."""
    soonest, run = business_calendar().after(local_date(attempt.now) - ONE_DAY, 1), attempt.row
    if run is None:
        return {"initial": {"payment_date": soonest}}
    return {"initial": {"payment_date": max(run.payment_date, soonest), "due_by": run.due_by}}


def payment_file(attempt: Attempt) -> HttpResponse:
    """Return the file that an attempt at `DOWNLOAD` made, marked so that no cache keeps it."""
    response = file_response(attempt.result, f"{attempt.row}.xml", "application/xml")
    add_never_cache_headers(response)
    return response


PREPARE = declare(
    "payouts",
    Action(
        "prepare",
        "Prepare a payment run",
        cashiers,
        preparing.prepare_run,
        forms.RunForm,
        "Overdue debts are set off at once. Nothing is paid until a second person approves the run.",
        is_repeatable=True,  # a second run cannot take the first one's items
        form_options=_dates,
        done="Prepared {result}. Check it, and send it for approval.",
        page=Page(submit="Prepare", back="payouts:runs", then=its_result),
    ),
)
PREPARE_AGAIN = declare(
    "payouts",
    Action(
        "prepare_again",
        "Prepare again",
        cashiers,
        preparing.prepare_again,
        forms.RunForm,
        "It is drafted afresh from the ledger. What was left out or withheld stays so.",
        on=_RUN,
        when=_check_live,
        is_repeatable=True,
        form_options=_dates,
        done="Prepared {row} again. Check it, and send it for approval.",
        page=Page(heading="Prepare {row} again", back=its_row),
    ),
)
LEAVE_OUT = declare(
    "payouts",
    Action(
        "leave_out",
        "Leave out",
        cashiers,
        preparing.leave_out,
        forms.LeavingOutForm,
        "It stays owed, and the next run takes it.",
        on=_LINE,
        when=lambda attempt: preparing.check_adjustable(attempt.row),
        is_repeatable=True,
        done="Left out {row}.",
        page=Page(heading="Leave out {row}, owed to {row.payout.payee}", back=_its_run),
    ),
)
WITHHOLD = declare(
    "payouts",
    Action(
        "withhold",
        "Withhold",
        cashiers,
        preparing.withhold_part,
        forms.WithholdingForm,
        "Once the run is approved, the amount stays withheld until it is let go on the payment list.",
        on=_LINE,
        when=lambda attempt: preparing.check_adjustable(attempt.row),
        is_repeatable=True,
        done=lambda attempt: f"The run now pays {format_money(attempt.result.amount)} of {attempt.row}.",
        page=Page(
            heading=lambda attempt: (
                f"Withhold some of the {format_money(attempt.row.owed)} owed to {attempt.row.payout.payee} "
                f"on {attempt.row}"
            ),
            back=_its_run,
        ),
    ),
)
PUT_BACK = declare(
    "payouts",
    Action(
        "put_back",
        "Pay in full",
        cashiers,
        preparing.put_back,
        on=_LINE,
        when=only_if(lambda attempt: attempt.row.is_held_by_preparer, "This run's preparer has not held {row}."),
        is_repeatable=True,
        done=lambda attempt: f"The run now pays {format_money(attempt.result.amount)} of {attempt.row}.",
        page=Page(back=_its_run, is_button=True),
    ),
)
SUBMIT = declare(
    "payouts",
    Action(
        "submit",
        "Send for approval",
        cashiers,
        preparing.submit_run,
        on=_RUN,
        when=lambda attempt: preparing.check_status(attempt.row, PaymentRun.Status.DRAFT),
        is_repeatable=True,
        done="{row} waits for an approver.",
        page=Page(back=its_row, is_button=True),
    ),
)
APPROVE = declare(
    "payouts",
    Action(
        "approve",
        "Approve",
        approvers,
        approving.approve_run,
        forms.ApprovalForm,
        "It posts a payment to each payee, and is refused if anything has changed since you read the run.",
        on=_RUN,
        when=lambda attempt: approving.check_approver(attempt.actor, attempt.row),
        is_repeatable=True,
        done="Approved {row}. Its file can now be sent to the bank.",
        page=Page(back=its_row, is_button=True),
    ),
)
REJECT = declare(
    "payouts",
    Action(
        "reject",
        "Reject",
        approvers,
        approving.reject_run,
        forms.ReasonForm,
        "Nothing is paid, and its items are free for another run.",
        on=_RUN,
        when=lambda attempt: preparing.check_status(attempt.row, PaymentRun.Status.WAITING),
        done="Rejected {row}.",
        page=Page(heading="Reject {row}", back=its_row, is_dangerous=True),
    ),
)
CANCEL = declare(
    "payouts",
    Action(
        "cancel",
        "Cancel the run",
        cashiers,
        approving.cancel_run,
        forms.ReasonForm,
        "Nothing is paid, and its items are free for another run.",
        on=_RUN,
        when=_check_live,
        done="Cancelled {row}.",
        page=Page(heading="Cancel {row}", back=its_row, is_dangerous=True),
    ),
)
VOID = declare(
    "payouts",
    Action(
        "void",
        "Cancel the approved run",
        cashiers,
        approving.void_run,
        forms.ReasonForm,
        "Only for a run that was never sent, or that the bank refused. What it paid is owed again.",
        on=_RUN,
        when=lambda attempt: approving.check_voidable(attempt.row),
        approvers=APPROVERS,
        done="Cancelled {row}.",
        page=Page(heading="Cancel the approved run {row}", back=its_row, is_dangerous=True),
    ),
)
CANCEL_PAYMENT = declare(
    "payouts",
    Action(
        "cancel_payment",
        "Cancel the payment",
        cashiers,
        approving.cancel_payment,
        forms.ReasonForm,
        "What it paid is owed again, less any set-off. A file that has not been downloaded yet will leave it out.",
        on=Row(queries.remittances, queries.REMITTANCES, "payout", "reference"),
        when=lambda attempt: approving.check_cancellable(attempt.row),
        approvers=APPROVERS,
        done="Cancelled {row}.",
        page=Page(
            heading="Cancel the payment {row}, to {row.payee}", back=lambda attempt: attempt.row.run, is_dangerous=True
        ),
    ),
)
DOWNLOAD = declare(
    "payouts",
    Action(
        "download",
        "Download the payment file",
        cashiers,
        approving.download_file,
        intro="It is ISO 20022 pain.001.001.09, with account numbers in clear. Each download is audited.",
        on=_RUN,
        when=lambda attempt: approving.check_sendable(attempt.row, attempt.now),
        is_repeatable=True,
        page=Page(back=its_row, is_button=True, answer=lambda request, attempt: payment_file(attempt)),
    ),
)
