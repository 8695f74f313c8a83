from collections.abc import Callable
from typing import Any

from django.urls import reverse

from iso_core.actions.declaring import Action, Attempt, Page, Words, declare
from iso_core.actions.subjects import Row
from iso_core.money import format_money
from iso_core.web import formats
from iso_core.web.access import allow
from settlement.ledger import corrections, describing, forms, matching, operations, queries, refunds
from settlement.ledger.models import Payment
from settlement.ledger.naming import account_id, account_name
from settlement.ledger.suggesting import suggestions_for

cashiers = allow(*operations.CASHIERS)
_PAYMENT = Row(queries.payments, queries.ACCOUNTS, "payment")
_ITEM = Row(queries.open_items, queries.ACCOUNTS, "item")


def _where_posted(attempt: Attempt) -> str:
    payment = attempt.result
    if payment.organisation is None and payment.status != Payment.Status.SPLIT:
        return "Posted, but it matches nobody yet."
    return f"Posted. {describing.where_it_is(payment)}"


def _after_posting(attempt: Attempt) -> str | Payment:
    if attempt.result.status == Payment.Status.SPLIT:
        return str(attempt.result.get_absolute_url())
    return "ledger:accounts" if attempt.result.organisation else "ledger:unmatched"


def _effect(first: str, *, may_need_approval: bool = False) -> Callable[[Attempt], str]:
    """Return the words that say what a correction will do. {amount} and {date} in `first` are the payment's."""

    def words(attempt: Attempt) -> str:
        payment = attempt.row
        sentences = [
            first.format(amount=format_money(abs(payment.amount)), date=formats.day(payment.date)),
            describing.effect_of_taking_off(payment),
            describing.need_for_approval(payment) if may_need_approval else "",
        ]
        return " ".join(filter(None, sentences))

    return words


def _effect_of_voiding(attempt: Attempt) -> str:
    if corrections.is_return(row := attempt.row):
        return (
            f"This says that the {format_money(abs(row.amount))} never went back through the bank, so {row.origin} "
            "stands again. Nothing changes until an approver agrees."
        )
    return _effect(
        "This says that the {amount} never went through the bank. It is undone, and its reference is freed.",
        may_need_approval=True,
    )(attempt)


def _effect_of_refund(attempt: Attempt) -> str:
    left, whose = format_money(attempt.row.unapplied), account_name(attempt.row.organisation)
    return (
        f"Up to {left} stops being a prepayment, and goes on the payment list as owed to {whose}. "
        "No money moves until a second person approves its payment run."
    )


def _effect_of_cancelling(attempt: Attempt) -> str:
    left, whose = format_money(-attempt.row.outstanding), account_name(attempt.row.organisation)
    return f"The ISO will not pay the {left} that is left of it. That is a prepayment of {whose} again."


def _correction_page(heading: str, intro: Words, **more: Any) -> Page:
    return Page(
        **{"template": "ledger/correction.html", "back": lambda attempt: attempt.row, **more},
        heading=heading,
        intro=intro,
    )


def _with_awaited(attempt: Attempt) -> dict[str, object]:
    return {"awaited": [(account_name(each.organisation), each) for each in matching.all_awaited(attempt.now)]}


def _with_refunds(attempt: Attempt) -> dict[str, object]:
    """Return the warning about other receipts' refunds, which a mistake of staff's can undo and a return cannot."""
    return {"refunds_warning": describing.effect_on_other_refunds(attempt.row)}


def _with_awaited_and_refunds(attempt: Attempt) -> dict[str, object]:
    return _with_awaited(attempt) | _with_refunds(attempt)


def _with_suggestions(attempt: Attempt) -> dict[str, object]:
    shown = {"suggestions": suggestions_for(attempt.now, attempt.row), "may_split": SPLIT.is_offered(attempt)}
    return {**_with_awaited(attempt), **shown}


def _likely_parts(attempt: Attempt) -> dict[str, object]:
    """Return the split form's first rows: a receipt's present parts, or else what its memo names."""
    rows = [
        (each.organisation, each.amount, each.held_for or each.pays) for each in queries.standing_parts(attempt.row)
    ]
    if not rows:
        places = matching.places_named_by(matching.clues_in(attempt.now, attempt.row))
        rows = [(each.organisation, each.amount, each.awaited.number if each.awaited else each.pays) for each in places]
    parts = [
        {"account": account_id(whose), "amount": amount, "pays": pays}
        for whose, amount, pays in rows
        if whose and amount
    ]
    return {"initial": {"parts": parts or None}}


RECEIVE = declare(
    "ledger",
    Action(
        "receive",
        "Enter a receipt",
        cashiers,
        operations.enter_receipt,
        forms.NewReceiptForm,
        done=_where_posted,
        page=Page(submit="Post", back="ledger:accounts", then=_after_posting),
    ),
)
MATCH = declare(
    "ledger",
    Action(
        "match",
        "Match",
        cashiers,
        operations.match_receipt,
        forms.PlaceForm,
        "It goes on an account, or toward an awaited deposit or fee, as of the day on which it was received.",
        on=_PAYMENT,
        when=lambda attempt: operations.check_unmatched(attempt.row),
        done=lambda attempt: f"Matched {attempt.row}. {describing.where_it_is(attempt.row)}",
        page=_correction_page(
            "Match {row}",
            _effect("{amount} goes to the account that you choose, and counts from {date}."),
            submit="Save",
            back="ledger:unmatched",
            template="ledger/match.html",
            context=_with_suggestions,
        ),
    ),
)
REVERSE = declare(
    "ledger",
    Action(
        "reverse",
        "Reverse",
        cashiers,
        operations.reverse_match,
        forms.ReversalForm,
        "The receipt goes back to the unmatched queue.",
        on=_PAYMENT,
        when=lambda attempt: operations.matched_payer(attempt.row),
        done="{row} is unmatched again.",
        page=_correction_page(
            "Reverse the match of {row}",
            _effect("{amount} goes back to the unmatched queue."),
            then="ledger:unmatched",
            context=_with_refunds,
        ),
    ),
)
MOVE = declare(
    "ledger",
    Action(
        "move",
        "Move",
        cashiers,
        corrections.move_receipt,
        forms.MoveForm,
        "A matched receipt goes to another account, or toward something else on the same one.",
        on=_PAYMENT,
        when=lambda attempt: operations.matched_payer(attempt.row),
        done="Moved {row}.",
        page=_correction_page(
            "Move {row}",
            _effect("{amount} goes where you choose, as if it had been there since {date}."),
            context=_with_awaited_and_refunds,
        ),
    ),
)
SPLIT = declare(
    "ledger",
    Action(
        "split",
        "Split",
        cashiers,
        corrections.split_receipt,
        forms.SplitForm,
        "The receipt is replaced by a part for each account. Splitting it again replaces those parts.",
        on=_PAYMENT,
        when=lambda attempt: corrections.check_splittable(attempt.row),
        form_options=_likely_parts,
        done="Split {row}.",
        page=_correction_page(
            "Split {row}",
            _effect("{amount} is replaced by the parts below, each of which counts from {date}."),
            context=_with_awaited_and_refunds,
        ),
    ),
)
VOID = declare(
    "ledger",
    Action(
        "void",
        "Void",
        cashiers,
        corrections.record_void,
        forms.ReversalForm,
        "This is for a receipt, a payment or a return that never went through the bank.",
        on=_PAYMENT,
        when=lambda attempt: corrections.check_staff_may_void(attempt.row),
        may_be_proposed=True,
        done="Voided, as {row}.",
        page=_correction_page("Void {row}", _effect_of_voiding, is_dangerous=True, context=_with_refunds),
    ),
)
RETURN = declare(
    "ledger",
    Action(
        "return",
        "Record a return",
        cashiers,
        corrections.record_return,
        forms.ReturnForm,
        "This is for a receipt or a payment that went through the bank, and then went back.",
        on=_PAYMENT,
        when=lambda attempt: corrections.check_undoable(attempt.row),
        may_be_proposed=True,
        done="Recorded the return of {row}.",
        page=_correction_page(
            "Record the return of {row}",
            _effect("This says that the {amount} went back through the bank.", may_need_approval=True),
            is_dangerous=True,
        ),
    ),
)
REFUND = declare(
    "ledger",
    Action(
        "refund",
        "Refund",
        cashiers,
        refunds.refund,
        forms.RefundForm,
        "What a receipt has left over becomes an item that the ISO owes, which a payment run pays.",
        on=_PAYMENT,
        when=lambda attempt: refunds.check_refundable(attempt.row),
        done="{result} is on the payment list.",
        page=_correction_page("Refund {row}", _effect_of_refund),
    ),
)
CANCEL_REFUND = declare(
    "ledger",
    Action(
        "cancel-refund",
        "Cancel the refund",
        cashiers,
        refunds.cancel_refund,
        forms.ReversalForm,
        "What has not been paid of it is a prepayment again.",
        on=_ITEM,
        when=lambda attempt: refunds.check_refund_unpaid(attempt.row),
        done="Cancelled {row}.",
        page=Page(
            heading="Cancel the refund {row}",
            intro=_effect_of_cancelling,
            back=lambda attempt: reverse("ledger:account", args=[attempt.row.organisation.reference]),
        ),
    ),
)
WITHHOLD = declare(
    "ledger",
    Action(
        "withhold",
        "Withhold or let go",
        cashiers,
        operations.withhold,
        forms.WithholdingForm,
        on=_ITEM,
        when=lambda attempt: operations.check_payable(attempt.row),
        is_repeatable=True,
        form_options=lambda attempt: {"initial": {"reason": attempt.row.withheld_because}},
        page=Page(
            heading="Withhold payment of {row}",
            intro=lambda attempt: (
                f"The ISO owes {format_money(-attempt.row.outstanding)} to {account_name(attempt.row.organisation)}."
            ),
            submit="Save",
            back="ledger:payment_list",
        ),
    ),
)
# What a payment's page offers, where each applies.
ON_A_PAYMENT = (MATCH, MOVE, SPLIT, REFUND, REVERSE, RETURN, VOID)
