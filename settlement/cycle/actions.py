from iso_core.actions.declaring import Action, Page, declare
from iso_core.actions.subjects import Value
from iso_core.intervals import Period
from iso_core.web.access import allow
from settlement.cycle import forms, operations, yearly
from settlement.statements.adjustments import find_metering_fault
from settlement.statements.forms import SeenFiguresForm

preparers = allow(*operations.PREPARERS)
_PERIOD = Value("period", Period.parse)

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
