"""A line code that is not in the catalogue is refused, and one that is already stored is held back in plain sight."""

from decimal import Decimal

import pytest
from django.core import checks
from django.db import IntegrityError

from iso_core.deadlines.queries import work_queue
from iso_core.errors import Conflict, NeedsSecondPerson, Refusal
from iso_core.notices.queries import notices
from iso_core.proposals.models import Proposal
from settlement.runs import detail
from settlement.runs.models import Run
from settlement.runs.rules import codes
from settlement.statements.adjustments import add_pending
from settlement.statements.checks import check_line_codes
from settlement.statements.drafting import assemble
from settlement.statements.held import cancel_item, recode_item, report_held_items
from settlement.statements.models import Kind, PendingItem, Statement, StatementLine
from settlement.statements.operations import issue_statements
from tests.conftest import NOW, SYSTEM
from tests.market import FEBRUARY, billed, issue, load_month, run
from tests.settlement.statements.stored import mistyped_item


@pytest.mark.parametrize("amount", [0, 200])
def test_no_pending_item_is_made_under_an_unknown_code(organisation, amount):
    with pytest.raises(Refusal, match="“record_fee” is not a line code"):
        add_pending(NOW, organisation, "record_fee", "RR-000001", "Searching", Decimal(amount))
    with pytest.raises(Refusal, match="“record_fee” is not a line code"):
        PendingItem.objects.create(organisation=organisation, code="record_fee", amount=amount, created_at=NOW)
    assert not PendingItem.objects.exists()


@pytest.mark.parametrize("is_exempt", [False, True])
def test_no_statement_is_drafted_with_a_line_under_an_unknown_code(organisation, is_exempt):
    organisation.gst_exempt = is_exempt
    line = StatementLine(period=FEBRUARY, code="record_fee", amount=Decimal(200))
    with pytest.raises(Refusal, match="“record_fee” is not a line code"):
        assemble(FEBRUARY, organisation, "X", [line], Decimal(5), NOW.date(), [])


def test_postgresql_refuses_a_line_that_has_no_definition(load, organisation):
    load_month(load)
    statement = issue().statements.get(participant_code="TRADER")
    statement.pk, statement.number, statement.line_count = None, "FS-000009", 1
    statement.issue = issue(kind=Kind.PRELIMINARY)
    statement.organisation = organisation
    Statement.objects.bulk_create([statement])
    with pytest.raises(IntegrityError, match="line_has_a_defined_code"):
        StatementLine.objects.create(statement=statement, position=1, period=FEBRUARY, code="record_fee", amount=0)


def test_no_run_is_stored_with_a_line_under_an_unknown_code(load, catalogue):
    load_month(load)
    del catalogue["trading_charge"]
    with pytest.raises(Refusal, match="“trading_charge” is not a line code"):
        run()
    assert not Run.objects.exists()


def test_the_system_check_refuses_an_unknown_code_in_a_setting_or_a_table(settings, monkeypatch):
    assert check_line_codes() == []
    settings.GST_FREE_CODES = ["interest", "late_charges"]
    monkeypatch.setitem(detail.FORMULAS, "energy_sold", "A formula")
    assert [each.msg for each in checks.run_checks(tags=["declarations"]) if each.id == "statements.E001"] == [
        "The setting GST_FREE_CODES names “late_charges”, which is not a line code.",
        "settlement.runs.detail.FORMULAS names “energy_sold”, which is not a line code.",
    ]


def test_a_retired_code_may_stay_in_a_table_but_is_not_billed(organisation, monkeypatch, request):
    request.addfinalizer(lambda: codes.RETIRED_CODES.discard("energy_sold"))
    monkeypatch.setitem(detail.FORMULAS, codes.retire_code("energy_sold"), "A formula")
    assert check_line_codes() == []
    with pytest.raises(Refusal, match="not a line code"):
        add_pending(NOW, organisation, "energy_sold", "X", "Energy", Decimal(1))


def test_a_stored_unknown_code_is_held_back_shown_to_staff_and_billed_once_put_right(people, load, client):
    load_month(load)
    item = mistyped_item()
    issued = issue_statements(actor=SYSTEM, now=NOW, period=FEBRUARY, kind=Kind.FINAL, override=True)
    assert issued.issue.statements.get(participant_code="RETAIL").total == 356_328
    assert issued.message.endswith("Held back for want of a line code: 1 pending item.")
    report_held_items(now=NOW)
    assert notices(people.settlement).filter(event="pending_item.held").count() == 1
    task = work_queue(people.settlement).get(key="unknown_code")

    client.force_login(people.settlement.user)
    assert task.url in client.get("/cycle/").text
    assert all(part in client.get(task.url).text for part in ("record_fee", "Example Retail Inc.", "200.00"))
    client.post(f"/held-items/{item.pk}/code/", {"code": "records_fee"})
    assert not work_queue(people.settlement).filter(key="unknown_code").exists()
    load_month(load, FEBRUARY.shifted(1))
    assert billed(issue(FEBRUARY.shifted(1)), "RETAIL")["2025-03", "", "records_fee"] == "200.00"


def test_only_a_held_item_is_recoded_and_never_as_tax_or_as_a_repeat(people):
    item, staff = mistyped_item(), {"actor": people.settlement, "now": NOW}
    sound = add_pending(NOW, item.organisation, "records_fee", item.reference, "Raised again", item.amount)
    for code, why in (("recods_fee", "not a line code"), ("gst_on_charges", "GST"), ("records_fee", "already raised")):
        with pytest.raises(Refusal, match=why):
            recode_item(**staff, item=item, code=code)
    with pytest.raises(Conflict, match="not held"):
        recode_item(**staff, item=sound, code="interest")
    with pytest.raises(Conflict, match="not held"):
        cancel_item(**staff, item=sound, reason="Unwanted")


def test_a_held_item_is_cancelled_only_once_an_approver_agrees(people, client):
    item = mistyped_item()
    with pytest.raises(NeedsSecondPerson):
        cancel_item(actor=people.settlement, now=NOW, item=item, reason="Raised twice")
    client.force_login(people.settlement.user)
    client.post(f"/held-items/{item.pk}/cancel/", {"reason": "Raised twice"})
    assert PendingItem.objects.count() == 1
    client.force_login(people.approver.user)
    assert client.post(f"{Proposal.objects.get().get_absolute_url()}approve/", follow=True).status_code == 200
    assert not PendingItem.objects.exists()
