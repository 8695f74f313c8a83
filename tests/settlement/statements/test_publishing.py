"""What publishing posts and reports, which months are settled again, and who may not approve (103.4(16) and (19))."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.errors import Refusal
from settlement.ledger.models import Posting
from settlement.runs.models import Run
from settlement.runs.operations import settle
from settlement.statements import operations
from settlement.statements.drafting import assemble, digest
from settlement.statements.models import Issue, Kind, PendingItem
from tests.conftest import NOW, SYSTEM, on
from tests.market import FEBRUARY, RATES, issue, load_month, prices, run, volumes
from tests.settlement.checks import refused, told, undone
from tests.settlement.statements.test_held_items import item
from tests.settlement.statements.test_lines import APRIL, JUNE, correct
from tests.settlement.statements.test_reading import line


def publish(organisation, lines, kind=Kind.FINAL, pending=(), change=lambda draft: None):
    draft = assemble(FEBRUARY, organisation, "X", lines, Decimal(0), date(2025, 3, 28), [each.pk for each in pending])
    change(draft)
    return operations.publish(SYSTEM, NOW, Issue(period=FEBRUARY, kind=kind, is_override=False), [draft]).issue


def test_revenue_is_posted_by_its_kind(organisation):
    codes = ("trading_charge", "records_fee", "interest", "late_charge", "collection_costs")
    publish(organisation, [line(code, Decimal(2**power)) for power, code in enumerate(codes)])
    revenue = Posting.objects.filter(account="revenue").values_list("subaccount", "amount")
    assert dict(revenue) == {"trading_charge": -1, "fees": -2, "interest": -12, "other": -16}


def test_a_final_uses_up_only_the_items_that_it_bills_and_staff_hear_of_those_held_back(organisation):
    billed, _ = item(organisation, "A", "records_fee"), item(organisation, "B")
    publish(organisation, [line("records_fee", Decimal(1))], pending=[billed])
    assert (PendingItem.objects.exclude(statement=None).get(), told("pending_item.held")) == (billed, ["ISO"])


def test_a_line_that_is_given_an_unknown_code_after_drafting_is_not_published(organisation):
    with pytest.raises(Refusal, match="not a line code"):
        publish(organisation, [line(amount=Decimal(1))], change=lambda draft: draft.lines.append(line("record_fee", 0)))


@pytest.mark.parametrize(
    ("kind", "account", "kept", "warned"),
    [(Kind.FINAL, "1234567", "1234567", []), (Kind.FINAL, "", None, ["ISO"]), (Kind.PRELIMINARY, "", None, [])],
)
def test_finals_keep_the_iso_s_account_and_staff_are_warned_if_there_is_none(
    organisation, settings, kind, account, kept, warned
):
    settings.ISO_BANK_INSTITUTION, settings.ISO_BANK_TRANSIT, settings.ISO_BANK_ACCOUNT = "999", "12345", account
    bank = publish(organisation, [line(amount=Decimal(1))], kind).issuer_bank
    assert ((bank or {}).get("account"), told("statements.no_bank_details")) == (kept, warned)


def test_103_4_16_a_month_is_post_final_only_if_it_has_changed_since_a_final_last_billed_it(load):
    def settled():
        runs, _ = operations.prepare(actor=SYSTEM, now=NOW, period=september)
        return [(basis, each.period) for basis, each in runs]

    september = FEBRUARY.shifted(7)
    load_month(load)
    run()
    load("pool-prices", prices(APRIL.hours), prices(september.hours))
    correct(load, FEBRUARY, LOAD1=11)
    issue(FEBRUARY)
    correct(load, FEBRUARY, LOAD1=12)
    issue(APRIL)
    assert settled() == [("initial", september)]
    correct(load, FEBRUARY, LOAD1=13)
    assert settled() == [("initial", september), ("post_final", FEBRUARY)]


def test_each_basis_that_is_settled_takes_a_quarter_of_the_progress(load):
    def reported(act, **terms):
        steps = []
        act(progress=lambda done, _: steps.append(done), **terms)
        return steps

    load_month(load)
    load("pool-prices", prices(JUNE.hours))
    of_a_run = reported(run)
    issue(FEBRUARY)
    correct(load, FEBRUARY, LOAD1=11)
    initial, final = ([start + done / 4 for done in of_a_run] for start in (0, 0.5))
    assert reported(issue, period=JUNE) == pytest.approx([*initial, *final, 0.75, 0.85])


def test_whoever_accepted_a_run_s_gaps_does_not_approve_its_finals_even_by_their_digest(people, load):
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours[1:], {"GENCO,GEN1": "10"}))
    own = settle(actor=people.approver, now=NOW, period=FEBRUARY, accept_gaps=True)
    approved = digest(operations.prepare(actor=SYSTEM, now=NOW, period=FEBRUARY)[1])
    issuing = partial(operations.issue_statements, actor=people.approver, now=NOW, period=FEBRUARY)
    with refused("forbidden", "someone other"):
        issuing(kind=Kind.FINAL, approved_digest=approved)
    with refused("forbidden", "someone other"):
        operations.request_issue(actor=people.approver, now=NOW, run=own, kind=Kind.FINAL)
    with undone():
        assert issuing(kind=Kind.PRELIMINARY).issue.run == own
    administrator = replace(people.approver, roles=frozenset([Role.ISO_ADMINISTRATOR]))
    assert issuing(actor=administrator, kind=Kind.FINAL, override=True).issue.run == own


def test_an_auditor_issues_no_statements(staff):
    auditor = Actor.of(staff(Role.ISO_AUDITOR))
    for kind in (Kind.PRELIMINARY, Kind.FINAL):
        with refused("forbidden"):
            operations.issue_statements(actor=auditor, now=on("2025-02-10"), period=FEBRUARY, kind=kind)


def test_an_approver_is_barred_by_their_own_run_and_not_by_another_record_with_its_id(people):
    record(people.approver, NOW, "guarantor.added", "Added a guarantor", Organisation(pk=7))
    record(people.approver, NOW, "run.calculated", "Made a run", Run(pk=8))
    operations.require_another_approver(people.approver, FEBRUARY, [Run(pk=7)])
    with refused("forbidden", "someone other"):
        operations.require_another_approver(people.approver, FEBRUARY, [Run(pk=8)])
