from typing import Any

from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.actions.subjects import Value
from iso_core.intervals import Period
from iso_core.web.access import allow
from settlement.cycle import forms, imbalances, operations, queries, yearly
from settlement.runs.operations import SETTLERS, check_gaps_accepted, withdraw_gaps
from settlement.statements.adjustments import find_metering_fault
from settlement.statements.forms import SeenFiguresForm

preparers = allow(*operations.PREPARERS)
_PERIOD = Value("period", Period.parse)


def _as_shown(attempt: Attempt) -> dict[str, Any]:
    """Return the options with which the form names the run whose imbalance its page shows."""
    waiting = queries.waiting_imbalances().filter(period=attempt.row)
    return {"initial": {"seen_run": waiting.values_list("run", flat=True).first()}}


PREPARE = declare(
    "cycle",
    Action(
        "prepare",
        "Prepare the finals now",
        preparers,
        operations.prepare_finals,
        on=_PERIOD,
        when=lambda attempt: operations.check_preparable(attempt.now, attempt.row),
        is_repeatable=True,  # the same figures keep their preparation, and any approval
        done="Prepared. An approver has the next move.",
        page=Page(back="cycle:periods", is_button=True),
    ),
)
APPROVE = declare(
    "cycle",
    Action(
        "approve",
        "Approve",
        allow(*operations.APPROVERS),
        operations.approve_finals,
        SeenFiguresForm,
        on=_PERIOD,
        when=lambda attempt: operations.awaiting_approval(attempt.actor, attempt.row),
        is_repeatable=True,  # figures that are already approved are refused
        done="Approved. They go out on business day 15.",
        page=Page(back="cycle:periods", is_button=True),
    ),
)
ACCEPT_IMBALANCE = declare(
    "cycle",
    Action(
        "accept-imbalance",
        "Accept the imbalance",
        allow(*imbalances.ANALYSTS),
        imbalances.accept_imbalance,
        forms.ImbalanceForm,
        "The scheduler then issues the month, and its later bases unless they are materially further out.",
        on=_PERIOD,
        when=lambda attempt: imbalances.awaiting_acceptance(attempt.row),
        is_repeatable=True,  # a month that no longer waits is refused
        form_options=_as_shown,
        done="Accepted. The scheduler carries on within ten minutes.",
        page=Page(
            heading="Accept the imbalance of {row.name}",
            intro=lambda attempt: " ".join(
                each.run.imbalance_warning for each in queries.waiting_imbalances().filter(period=attempt.row)
            ),
            back="cycle:periods",
        ),
    ),
)
WITHDRAW_IMBALANCE = declare(
    "cycle",
    Action(
        "withdraw-imbalance",
        "Withdraw the acceptance",
        allow(*imbalances.ANALYSTS),
        imbalances.withdraw_imbalance,
        forms.WithdrawalForm,
        "The next statements that carry the month wait again, if it is still out of balance.",
        on=_PERIOD,
        when=lambda attempt: imbalances.latest_acceptance(attempt.row),
        is_repeatable=True,  # with no acceptance it is refused
        done="Withdrawn.",
        page=Page(heading="Withdraw the acceptance of the imbalance of {row.name}", back="cycle:periods"),
    ),
)
WITHDRAW_GAPS = declare(
    "cycle",
    Action(
        "withdraw-gaps",
        "Withdraw the accepted gaps",
        allow(*SETTLERS),
        withdraw_gaps,
        forms.WithdrawalForm,
        "Nothing more is issued for the month until its gaps are filled or accepted again. Issued statements stay.",
        on=_PERIOD,
        when=lambda attempt: check_gaps_accepted(attempt.row),
        is_repeatable=True,  # with no acceptance it is refused
        done="Withdrawn.",
        page=Page(heading="Withdraw the gaps accepted for {row.name}", back="runs:list"),
    ),
)
SET_TRADING_CHARGE = declare(
    "cycle",
    Action(
        "trading-charge",
        "Set the trading charge",
        preparers,
        yearly.set_trading_charge,
        forms.TradingChargeForm,
        "Every participant is told, at least 30 days ahead (103.6(5)).",
        done="The trading charge is set, and participants are told.",
        page=Page(submit="Save", back="cycle:periods", then="rates:list"),
    ),
)
INVOICE_LOAD_SETTLEMENT = declare(
    "cycle",
    Action(
        "load-settlement",
        "Invoice load settlement costs",
        preparers,
        yearly.invoice_load_settlement,
        forms.LoadSettlementForm,
        "Shared among the agents by load (103.6(8)).",
        done="The costs for {given[year]} are invoiced.",
        page=Page(submit="Save", back="cycle:periods", then="ledger:accounts"),
    ),
)
RECORD_METERING_FAULT = declare(
    "cycle",
    Action(
        "metering-fault",
        "Record a metering fault",
        preparers,
        find_metering_fault,
        forms.MeteringFaultForm,
        "That month's post-final adjustments then bear interest (103.4(17)).",
        done="The fault is recorded.",
        page=Page(submit="Save", back="cycle:periods"),
    ),
)
