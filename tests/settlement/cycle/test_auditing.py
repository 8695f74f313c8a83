import pytest
from django.db import connection

from settlement.cycle.auditing import audit
from tests.market import issue, load_month


def behind_the_triggers(change):
    connection.check_constraints()
    with connection.cursor() as cursor:
        cursor.execute(f"SET LOCAL session_replication_role = replica; {change}")


def test_the_demo_s_history_agrees_until_a_tariff_line_is_changed(demo):
    count, faults = audit()
    assert (count > 250, faults) == (True, [])
    behind_the_triggers("UPDATE statements_statementline SET amount = amount + 0.01 WHERE code = 'voltage_control'")
    assert any("voltage_control" in fault and "recomputes as" in fault for fault in audit()[1])


@pytest.mark.parametrize(
    ("change", "found"),
    [
        (
            "UPDATE statements_statementline SET amount = amount + 0.01 WHERE code = 'energy_purchased'",
            "energy_purchased for 2025-02 is 336000.01, and recomputes as 336000.00 (FS-000002, line 1)",
        ),
        ("UPDATE statements_statement SET gst = 0, total = subtotal", "The GST on FS-000001"),
        ("UPDATE runs_runline SET mwh = 1", "are not what its inputs give"),
        (
            "UPDATE ledger_posting SET amount = amount + 1 WHERE account = 'participants'",
            "The journal for FS-000001 is out by 1.00",
        ),
        ("UPDATE metering_readingseries SET packed = set_byte(packed, 1, 0)", "are not what its inputs give"),
        ("UPDATE runs_pinnedbasis SET json = replace(json, '5000', '5001')", "Run "),
        ("UPDATE ledger_openitem SET outstanding = 0", "What is outstanding on FS-000001"),
        ("DELETE FROM statements_statement WHERE number = 'FS-000003'", "FS-000003 is missing"),
    ],
)
def test_a_row_changed_behind_the_triggers_is_caught(load, change, found):
    load_month(load)
    issue()
    load_month(load, supplied="11")  # later data does not disturb what was pinned
    assert audit() == (3, [])
    behind_the_triggers(change)
    assert found in "\n".join(audit()[1])
