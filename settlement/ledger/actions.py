from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.actions.subjects import Row
from iso_core.money import format_money
from iso_core.web.access import allow
from iso_core.words import count_of
from settlement.ledger import forms, operations, queries

cashiers = allow(*operations.CASHIERS)
_PAYMENT = Row(queries.payments, queries.ACCOUNTS, "payment")


def _where_posted(attempt: Attempt) -> str:
    payer = attempt.result.organisation
    return f"Posted to the account of {payer}." if payer else "Posted, but it matches nobody yet."


def _as_received(attempt: Attempt) -> str:
    return f"{format_money(attempt.row.amount)} from {attempt.row.payer} {attempt.row.memo}"


def _effect_of_reversal(attempt: Attempt) -> str:
    return f"{format_money(attempt.row.amount)} goes back to the unmatched queue, and what it paid is owed again."


RECEIVE = declare(
    "ledger",
    Action(
        "receive",
        "Enter a receipt",
        cashiers,
        operations.record_receipt,
        forms.ReceiptForm,
        done=_where_posted,
        page=Page(
            submit="Post",
            back="ledger:accounts",
            then=lambda attempt: "ledger:accounts" if attempt.result.organisation else "ledger:unmatched",
        ),
    ),
)
MATCH = declare(
    "ledger",
    Action(
        "match",
        "Match",
        cashiers,
        operations.match_receipt,
        forms.MatchForm,
        on=_PAYMENT,
        when=lambda attempt: operations.check_unmatched(attempt.row),
        done="Matched {row}.",
        page=Page(heading="Match {row}", intro=_as_received, submit="Save", back="ledger:unmatched"),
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
        on=_PAYMENT,
        when=lambda attempt: operations.matched_payer(attempt.row),
        done="{row} is unmatched again.",
        page=Page(
            heading="Reverse the match of {row}",
            intro=_effect_of_reversal,
            back="ledger:accounts",
            then="ledger:unmatched",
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
        on=Row(queries.open_items, queries.ACCOUNTS, "item"),
        when=lambda attempt: operations.check_payable(attempt.row),
        is_repeatable=True,
        form_options=lambda attempt: {"initial": {"reason": attempt.row.withheld_because}},
        page=Page(heading="Withhold payment of {row}", submit="Save", back="ledger:payment_list"),
    ),
)
PAY = declare(
    "ledger",
    Action(
        "pay",
        "Record as paid today",
        cashiers,
        operations.pay_out,
        forms.PaymentListForm,
        is_repeatable=True,  # an item that is already paid is passed over
        done=lambda attempt: f"Recorded {count_of(attempt.result, 'payment')}.",
        page=Page(back="ledger:payment_list", is_button=True),
    ),
)
