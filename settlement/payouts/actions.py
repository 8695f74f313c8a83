from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt, Page, declare, only_if
from iso_core.actions.subjects import Row
from iso_core.business_days.queries import business_calendar
from iso_core.intervals import ONE_DAY, local_date
from iso_core.money import format_money
from iso_core.web.access import Request, allow
from iso_core.web.downloads import file_response
from settlement.ledger.journals import CASHIERS
from settlement.payouts import approving, bank_details, forms, preparing, queries
from settlement.payouts.models import BankDetails, PaymentRun, PayoutItem
from settlement.payouts.queueing import APPROVERS

cashiers, approvers, reviewers = allow(*CASHIERS), allow(*APPROVERS), allow(*bank_details.REVIEWERS)
run_readers = allow(*queries.STAFF_READERS)
details_readers = allow(Role.SETTLEMENT, *queries.STAFF_READERS)
remittance_readers = allow(Role.READ_ONLY, *queries.STAFF_READERS).within(Role.SETTLEMENT)

_DETAILS = Row(queries.bank_details, queries.DETAILS, "details", "number")
_RUN = Row(queries.runs, queries.RUNS, "run", "number")
_LINE = Row(queries.run_items, queries.RUNS, "line")
_REQUESTED = "{result} counts once a second person at the ISO has approved it."


def _row(attempt: Attempt) -> Any:
    return attempt.row


def _result(attempt: Attempt) -> Any:
    return attempt.result


def _its_run(attempt: Attempt) -> PaymentRun:
    return attempt.row.payout.run


def _check_own(attempt: Attempt, status: str) -> None:
    bank_details.check_not_agent(attempt.actor)
    bank_details.check_status(attempt.row, status)


def _check_live(attempt: Attempt) -> None:
    preparing.check_status(attempt.row, *PaymentRun.LIVE)


def _dates(attempt: Attempt) -> dict[str, Any]:
    """Return a run form's first values: the run's own, or else the next day on which a bank can pay."""
    soonest, run = business_calendar().after(local_date(attempt.now) - ONE_DAY, 1), attempt.row
    if run is None:
        return {"initial": {"payment_date": soonest}}
    return {"initial": {"payment_date": max(run.payment_date, soonest), "due_by": run.due_by}}


def _show_number(request: Request, attempt: Attempt) -> HttpResponse:
    response = render(request, "payouts/revealed.html", {"details": attempt.row, "number": attempt.result})
    add_never_cache_headers(response)
    return response


def payment_file(attempt: Attempt) -> HttpResponse:
    """Return the file that an attempt at `DOWNLOAD` made, marked so that no cache keeps it."""
    response = file_response(attempt.result, f"{attempt.row}.xml", "application/xml")
    add_never_cache_headers(response)
    return response


# A page remembers a digest of a form that is not repeatable, from which a short number could be guessed.
# These two are repeatable, because the same details, sent again while they wait, change nothing.
GIVE = declare(
    "payouts",
    Action(
        "give",
        "Give bank details",
        allow(Role.SETTLEMENT),
        bank_details.give_details,
        forms.DetailsForm,
        "The ISO checks them before it pays into the account, and tells your administrators.",
        when=lambda attempt: bank_details.check_not_agent(attempt.actor),
        is_repeatable=True,
        done=_REQUESTED,
        page=Page(submit="Send for approval", back="payouts:bank_details", then=_result),
    ),
)
ENTER = declare(
    "payouts",
    Action(
        "enter",
        "Enter details from a letter",
        cashiers,
        bank_details.enter_details,
        forms.LetterForm,
        "A second person approves them, and the payee's administrators are told.",
        is_repeatable=True,
        done=_REQUESTED,
        page=Page(submit="Send for approval", back="payouts:bank_details", then=_result),
    ),
)
REVEAL = declare(
    "payouts",
    Action(
        "reveal",
        "Show the whole number",
        reviewers,
        bank_details.reveal_number,
        intro="The audit trail records who saw it.",
        on=_DETAILS,
        when=lambda attempt: bank_details.check_reviewer(attempt.actor, attempt.row),
        is_repeatable=True,
        page=Page(back=_row, is_button=True, answer=_show_number),
    ),
)
APPROVE_DETAILS = declare(
    "payouts",
    Action(
        "approve_details",
        "Approve",
        reviewers,
        bank_details.approve_details,
        on=_DETAILS,
        when=lambda attempt: bank_details.check_reviewer(attempt.actor, attempt.row),
        is_repeatable=True,
        done="Approved {row}. Payment runs now pay into this account.",
        page=Page(back=_row, is_button=True),
    ),
)
REJECT_DETAILS = declare(
    "payouts",
    Action(
        "reject_details",
        "Reject",
        reviewers,
        bank_details.reject_details,
        forms.ReasonForm,
        "The payee's administrators read the reason.",
        on=_DETAILS,
        when=lambda attempt: bank_details.check_status(attempt.row, BankDetails.Status.WAITING),
        is_repeatable=True,
        done="Rejected {row}.",
        page=Page(heading="Reject the bank details {row}", back=_row, is_dangerous=True),
    ),
)
WITHDRAW_DETAILS = declare(
    "payouts",
    Action(
        "withdraw_details",
        "Withdraw",
        allow(Role.SETTLEMENT),
        bank_details.withdraw_details,
        on=_DETAILS,
        when=lambda attempt: _check_own(attempt, BankDetails.Status.WAITING),
        is_repeatable=True,
        done="Withdrew {row}.",
        page=Page(back=_row, is_button=True),
    ),
)
STOP_DETAILS = declare(
    "payouts",
    Action(
        "stop_details",
        "Stop payments to this account",
        allow(Role.ADMINISTRATOR, *bank_details.REVIEWERS),
        bank_details.stop_details,
        forms.ReasonForm,
        "Nothing is paid until other details are approved.",
        on=_DETAILS,
        when=lambda attempt: _check_own(attempt, BankDetails.Status.APPROVED),
        is_repeatable=True,
        done="Stopped {row}.",
        page=Page(heading="Stop payments to {row.summary}", submit="Stop payments", back=_row, is_dangerous=True),
    ),
)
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
        page=Page(submit="Prepare", back="payouts:runs", then=_result),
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
        page=Page(heading="Prepare {row} again", back=_row),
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
        when=only_if(lambda attempt: attempt.row.hold in PayoutItem.CHOSEN, "This run's preparer has not held {row}."),
        is_repeatable=True,
        done="The run now pays all of {row}.",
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
        page=Page(back=_row, is_button=True),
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
        page=Page(back=_row, is_button=True),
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
        page=Page(heading="Reject {row}", back=_row, is_dangerous=True),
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
        page=Page(heading="Cancel {row}", back=_row, is_dangerous=True),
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
        page=Page(heading="Cancel the approved run {row}", back=_row, is_dangerous=True),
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
        when=lambda attempt: approving.check_sendable(attempt.row),
        is_repeatable=True,
        page=Page(back=_row, is_button=True, answer=lambda request, attempt: payment_file(attempt)),
    ),
)
