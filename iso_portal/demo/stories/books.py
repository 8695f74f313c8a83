"""The accountant sets the general-ledger codes, closes all but the last two months, and asks for an audit."""

from datetime import datetime

from iso_portal.demo.stage import Stage
from settlement.books.chart import CHART
from settlement.books.closing import checklist, close_month, next_to_close, remind_of_open_month
from settlement.books.codes import set_code
from settlement.cycle.audit_jobs import start_audit

CODES = {
    "bank": "1000",
    "participants": "1200",
    "defaults": "1250",
    "unmatched": "2100",
    "pool": "2200",
    "tariff": "2300",
    "contributions": "2350",
    "collateral": "2400",
    "gst": "2500",
    "other_funds": "3000",
    "opening": "3100",
    "revenue:trading_charge": "4100",
    "revenue:fees": "4200",
    "revenue:interest": "4300",
    "revenue:other": "4900",
    "revenue": "4900",
    "bank_charges": "6100",
    "bad_debts": "6200",
}
SUSPENSE = "9999"


def story(stage: Stage) -> None:
    def set_codes(now: datetime) -> None:
        accountant = stage.actor("settlement")
        for account in CHART:
            set_code(actor=accountant, now=now, account=account, code=CODES.get(account, SUSPENSE))

    def close_older_months(now: datetime) -> None:
        while (period := next_to_close()) and period < stage.periods[-1].shifted(-2):
            reason = "" if checklist(period).is_reconciled else "Agreed to the bank's paper statement."
            close_month(actor=stage.seconded("settlement"), now=now, period=period, reason=reason)
        remind_of_open_month(now=now)
        start_audit(actor=stage.actor("settlement"), now=now)

    stage.ago(2, set_codes)
    stage.at(stage.now, close_older_months)
