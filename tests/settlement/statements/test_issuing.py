"""Who issues statements and when, and what issuing posts, announces and records (103.4(19))."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry
from iso_core.deadlines.operations import set_deadline
from iso_core.errors import Refusal
from iso_core.jobs.models import Job
from iso_core.notices.models import Notice
from registration.participants.hooks import termination_blockers
from registration.participants.models import Holding, Participant, Tenure
from settlement.ledger.models import Journal, OpenItem
from settlement.runs.operations import settle
from settlement.statements import operations, printing
from settlement.statements.adjustments import add_pending
from settlement.statements.drafting import digest
from settlement.statements.models import Issue, Kind, PendingItem
from tests.conftest import NOW, SYSTEM, on
from tests.market import FEBRUARY, NSI_HEADER, RATES, issue, load_month, prices, run, volumes
from tests.settlement.checks import audited, deadlines, locks, participant, refused, told, undone, who_may
from tests.settlement.ledger.books import posted

DAY_15 = on("2025-03-21")
issuing = partial(operations.issue_statements, now=DAY_15, period=FEBRUARY)


@pytest.fixture
def reviewed(people, load):
    """February's run, made by a settlement analyst."""
    load_month(load)
    return settle(actor=people.settlement, now=DAY_15, period=FEBRUARY)


def test_an_analyst_issues_preliminaries_but_only_an_approver_finals_and_only_an_administrator_overrides(
    people, reviewed
):
    def allowed(operation, **terms):
        return who_may(people, lambda actor: operation(actor=actor, **terms))

    assert allowed(issuing, kind=Kind.FINAL, reviewed=reviewed) == {"iso_approver"}
    assert allowed(issuing, kind=Kind.PRELIMINARY, reviewed=reviewed) == {"iso_settlement", "iso_approver"}
    assert allowed(operations.request_issue, now=DAY_15, run=reviewed, kind=Kind.FINAL) == {"iso_approver"}
    with refused("forbidden"):
        operations.prepare(actor=people.credit, now=DAY_15, period=FEBRUARY, reviewed=reviewed)
    issue()  # so that asking again is quick
    assert allowed(issuing, kind=Kind.FINAL, override=True) == {"iso_administrator"}


def test_finals_are_approved_from_a_run_that_somebody_else_made_or_by_a_digest_that_still_holds(people, reviewed, load):
    with refused("forbidden", "someone other"):
        issuing(actor=people.approver, kind=Kind.FINAL)
    own = settle(actor=people.approver, now=DAY_15, period=FEBRUARY, accept_gaps=True)
    assert own != reviewed
    with undone():
        assert not issuing(actor=people.approver, kind=Kind.FINAL, reviewed=reviewed).is_repeat
    approved = digest(operations.prepare(actor=people.settlement, now=DAY_15, period=FEBRUARY)[1])
    with undone(), refused("approval_outdated"):
        add_pending(NOW, people.retail.organisation, "records_fee", "RR-1", "Records", Decimal(1))
        issuing(actor=people.approver, kind=Kind.FINAL, approved_digest=approved)
    assert issuing(actor=people.approver, kind=Kind.FINAL, approved_digest=approved).issue.run == own
    both = replace(people.approver, roles=frozenset([Role.ISO_APPROVER, Role.ISO_ADMINISTRATOR]))
    assert issuing(actor=both, kind=Kind.FINAL, override=True).is_repeat


def test_only_a_final_statement_creates_a_debt_or_uses_up_a_waiting_amount(people, reviewed):
    add_pending(NOW, people.trader.organisation, "records_fee", "RR-1", "Records", Decimal(100))
    issuing(actor=people.settlement, kind=Kind.PRELIMINARY)
    assert (OpenItem.objects.count(), Journal.objects.count(), PendingItem.objects.get().statement) == (0, 0, None)
    issuing(actor=people.approver, kind=Kind.FINAL, reviewed=reviewed)
    debts = OpenItem.objects.order_by("reference").values_list("reference", "amount")
    assert list(debts) == [("FS-000001", -349_272), ("FS-000002", 356_328), ("FS-000003", 105)]
    assert PendingItem.objects.get().statement.number == "FS-000003"


def test_each_line_is_posted_to_the_account_of_whoever_s_money_it_is(people, reviewed):
    for amount, code in enumerate(("default_charge", "default_refund", "tcr_payment", "reserve_payment", "adjustment")):
        add_pending(NOW, people.trader.organisation, code, "X", code, Decimal(100 * 2**amount))
    add_pending(NOW, people.trader.organisation, "dispute_adjustment", "X", "Dispute", Decimal(3200))
    issue(reviewed=reviewed)
    assert dict(posted("FS-000003")) == {
        "participants": 6615,
        "defaults": -300,
        "tariff": -1200,
        "pool": -4800,
        "gst": -315,
    }


def test_issuing_tells_each_participant_meets_its_deadlines_and_is_audited_once(people, reviewed, settings):
    for key in ("data", "preliminary", "approval", "final", "other"):
        set_deadline(DAY_15, "2025-02", key, title=key, due_at=NOW, roles=[Role.ISO_SETTLEMENT], url="/")
    settings.ISO_GST_NUMBER = "000000001RT0001"
    first = issuing(actor=people.settlement, kind=Kind.PRELIMINARY)
    assert (first.message, told("statement.issued")) == (
        "Issued 3 preliminary statements for 2025-02.",
        ["GENCO", "RETAIL", "TRADER"],
    )
    assert (first.issue.issuer_gst_number, first.issue.is_override) == ("000000001RT0001", False)
    assert [key for key, status in deadlines("2025-02", DAY_15).items() if status == "open"] == [
        "approval",
        "final",
        "other",
    ]
    assert locks(lambda: issuing(actor=people.approver, kind=Kind.FINAL, reviewed=reviewed))[0] == "statements"
    assert [key for key, status in deadlines("2025-02", DAY_15).items() if status == "open"] == ["other"]
    assert (
        "participant: $349,272.00. The settlement date is 2025-03-28" in Notice.objects.get(reference="FS-000001").body
    )
    again = issuing(actor=people.settlement, kind=Kind.PRELIMINARY, now=NOW)
    assert (again.is_repeat, again.issue, "already issued on 2025-03-21" in again.message) == (True, first.issue, True)
    assert (audited("statements.issued"), audited("statements.overridden")) == ([None, None], [])
    assert AuditEntry.objects.latest("id").summary == "Issued 3 final statements for 2025-02."
    assert locks(lambda: operations.prepare(actor=SYSTEM, now=NOW, period=FEBRUARY))[0] == "statements"


def test_preliminaries_come_before_their_own_period_s_finals_unless_an_administrator_overrides(people, reviewed, load):
    march = FEBRUARY.shifted(1)
    issue(reviewed=reviewed)
    for ask in (issuing, partial(operations.request_issue, now=NOW, run=reviewed)):
        with refused("conflict", "too late for preliminary"):
            ask(actor=people.settlement, kind=Kind.PRELIMINARY)
    load_month(load, march)
    with refused("not_issuable"):
        issue(march, reviewed=reviewed)
    issuing(actor=people.settlement, kind=Kind.PRELIMINARY, period=march, now=NOW)
    operations.request_issue(
        actor=people.settlement, now=NOW, run=Issue.objects.latest("id").run, kind=Kind.PRELIMINARY
    )
    assert Job.objects.get().title == "Issuing preliminary statements for March 2025"


def test_a_refused_run_is_not_issued_and_gaps_are_accepted_only_when_asked(people, load):
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours[1:], {"GENCO,GEN1": "10"}))
    with refused("not_issuable"):
        issue(reviewed=run())
    with pytest.raises(Refusal, match="2025-02-01 HE 01"):
        operations.prepare(actor=SYSTEM, now=NOW, period=FEBRUARY)
    span = "2025-02-01,01,2025-02-28,24"
    load("nsis", f"{NSI_HEADER}\nShare,GENCO,GEN1,RETAIL,LOAD1,,50,{span}\nBlock,GENCO,GEN1,TRADER,TRD+,1,,{span}\n")
    estimated = issue(accept_gaps=True).statements.filter(is_estimated=True)
    assert {each.participant_code for each in estimated} == {"GENCO", "RETAIL"}  # RETAIL buys a share of the gap


def test_a_whole_run_is_issued_though_a_later_one_was_indicative(people, reviewed):
    run(first_date=FEBRUARY.first_date, last_date=date(2025, 2, 2))
    assert issue().run == reviewed


def test_a_statement_goes_to_whoever_has_an_active_holding_in_the_period_or_something_to_be_billed(people, load):
    def drafted():
        return [
            each.statement.participant_code for each in operations.prepare(actor=SYSTEM, now=NOW, period=FEBRUARY)[1]
        ]

    load_month(load, consumed="0")
    Holding.objects.exclude(asset__code="LOAD1").update(status="retired")
    assert drafted() == ["GENCO", "RETAIL"]
    Tenure.objects.update(end_date=date(2025, 1, 31))
    with refused("nothing_to_issue"):
        drafted()
    add_pending(NOW, people.trader.organisation, "records_fee", "RR-1", "Records", Decimal(1))
    assert drafted() == ["TRADER"]


def test_each_statement_s_pdf_is_asked_for_once_the_issue_has_committed(
    reviewed, monkeypatch, django_capture_on_commit_callbacks
):
    asked = []
    monkeypatch.setattr(printing, "send", lambda task, ids: asked.extend(ids))
    with django_capture_on_commit_callbacks(execute=True):
        issued = issue(reviewed=reviewed)
        assert asked == []
    assert sorted(asked) == sorted(each.pk for each in issued.statements.all())


def test_201_1_9_d_a_leaver_waits_for_its_own_amounts_and_for_the_finals_of_its_last_month(people, reviewed):
    def blockers(code, last_date):
        Participant.objects.filter(code=code).update(last_date=last_date)
        found = [each for answer in termination_blockers(NOW, participant(code)) for each in answer]
        return [word for each in found for word in ("waiting", "February", "March") if word in each]

    add_pending(NOW, people.genco.organisation, "records_fee", "RR-1", "Records", Decimal(1))
    Tenure.objects.filter(holding__participant__code="TRADER").update(end_date=date(2025, 2, 28))
    issue(kind=Kind.PRELIMINARY, reviewed=reviewed)
    assert [blockers(code, "2025-02-28") for code in ("GENCO", "TRADER")] == [["waiting", "February"], ["February"]]
    issue(reviewed=reviewed)
    assert [blockers("GENCO", "2025-02-28"), blockers("GENCO", "2025-03-01"), blockers("TRADER", "2025-03-01")] == [
        [],
        ["March"],
        [],
    ]
