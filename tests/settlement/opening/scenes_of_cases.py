"""A market that is taken over in March 2025. The earlier system billed February at 10 MWh an hour and $50."""

import csv
import io

from tests.market import FEBRUARY, begin_with, load_month

BILLED = """participant,period,asset,code,amount
RETAIL,2025-02,LOAD1,energy_purchased,336000
RETAIL,2025-02,LOAD1,trading_charge,3360
GENCO,2025-02,GEN1,energy_supplied,-336000
GENCO,2025-02,GEN1,trading_charge,3360
"""
DISPUTE = {
    "reference": "D-17",
    "participant": "RETAIL",
    "state": "acknowledged",
    "opened_date": "2026-05-20",
    "state_date": "2026-06-01",
    "basis": "Our meter read less.",
    "period": "2025-02",
    "asset": "LOAD1",
    "code": "energy_purchased",
    "claimed": "67200",
}
WAIVER = {
    "reference": "W-4",
    "participant": "GENCO",
    "state": "granted",
    "opened_date": "2024-01-10",
    "relief": "variance",
    "section": "502.8",
    "requirement": "Subsection 5",
    "facility": "Example Plant",
    "effective_date": "2024-03-01",
    "expiry_date": "2026-12-31",
}


def take_over(load):
    load_month(load)
    begin_with(FEBRUARY.shifted(1))
    load("billed", BILLED)


def file_of(*rows):
    written = io.StringIO()
    writer = csv.DictWriter(written, list({name: None for row in rows for name in row}), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return written.getvalue()
