"""What can be done about the accounts into which payees are paid."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt, Page, declare, its_result, its_row
from iso_core.actions.subjects import Row
from iso_core.web.access import Request, allow
from settlement.ledger.journals import CASHIERS
from settlement.payouts import bank_details, forms, queries
from settlement.payouts.models import BankDetails

cashiers, reviewers = allow(*CASHIERS), allow(*bank_details.REVIEWERS)
details_readers = allow(Role.SETTLEMENT, *queries.STAFF_READERS)

_DETAILS = Row(queries.bank_details, queries.DETAILS, "details", "number")
_REQUESTED = "{result} counts once a second person at the ISO has approved it."


def _check_own(attempt: Attempt, status: str) -> None:
    bank_details.check_not_agent(attempt.actor)
    bank_details.check_status(attempt.row, status)


def _show_number(request: Request, attempt: Attempt) -> HttpResponse:
    response = render(request, "payouts/revealed.html", {"details": attempt.row, "number": attempt.result})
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
        page=Page(submit="Send for approval", back="payouts:bank_details", then=its_result),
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
        page=Page(submit="Send for approval", back="payouts:bank_details", then=its_result),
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
        page=Page(back=its_row, is_button=True, answer=_show_number),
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
        page=Page(back=its_row, is_button=True),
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
        page=Page(heading="Reject the bank details {row}", back=its_row, is_dangerous=True),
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
        page=Page(back=its_row, is_button=True),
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
        "No payment file is given out that would pay into it, and ISO staff are told.",
        on=_DETAILS,
        when=lambda attempt: bank_details.check_stoppable(attempt.actor, attempt.row),
        is_repeatable=True,
        done="Stopped {row}.",
        page=Page(heading="Stop payments to {row.summary}", submit="Stop payments", back=its_row, is_dangerous=True),
    ),
)
