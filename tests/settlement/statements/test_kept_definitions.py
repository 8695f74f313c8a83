"""Retitling, reclassifying or removing a line code changes nothing that was issued."""

from dataclasses import replace
from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from settlement.cycle.auditing import audit
from settlement.disputes.operations import dispute_line
from settlement.ledger.models import Account, Posting
from settlement.runs.rules.codes import CODES, Code
from settlement.statements.adjustments import add_pending
from settlement.statements.documents.basis import as_basis
from settlement.statements.documents.pdf import as_pdf
from settlement.statements.documents.sheets import as_csv, as_xlsx
from settlement.statements.models import Kind, Statement, StatementLine
from settlement.statements.verifying import verify
from tests.conftest import NOW, on
from tests.market import FEBRUARY, issue, load_month, organisation_of, volumes

pytestmark = pytest.mark.usefixtures("catalogue")


def rewrite(*names):
    for name in names:
        code = CODES[name]
        changes = {"title": "New title", "rule": "999", "is_payment": not code.is_payment, "is_pool": not code.is_pool}
        CODES.update({name: replace(code, **changes)})


def remove(*names):
    for name in names:
        del CODES[name]


@pytest.mark.parametrize("alter", [rewrite, remove])
def test_an_issued_statement_reads_the_same_in_every_form(people, load, client, api, alter):
    load_month(load)
    issue(kind=Kind.PRELIMINARY)
    load("volumes", volumes(FEBRUARY.hours[:1], {"GENCO,GEN1": "12"}))
    add_pending(NOW, people.genco.organisation, "records_fee", "RR-000001", "Searching", Decimal(200))
    issue(now=on("2025-03-21"))
    client.force_login(people.genco.user)
    program, page = api(people.genco.user), "/statements/FS-000001/"

    def every_form():
        statement = Statement.objects.get(number="FS-000001")
        tax_lines = [line.get_absolute_url() for line in statement.lines.all() if line.is_tax]
        pages = [client.get(url).text for url in (page, f"{page}lines/1/", f"{page}changes/", *tax_lines)]
        return [
            *(write(statement) for write in (as_pdf, as_csv, as_xlsx, as_basis)),
            *(text[text.index("<main") : text.index("</main>")] for text in pages),
            program.get("/api/v1/statements/FS-000001/").json(),
        ]

    before = every_form()
    alter("energy_supplied", "trading_charge", "records_fee", "gst_on_payments")
    assert every_form() == before
    statement = Statement.objects.get(number="FS-000001")
    assert {each.result for each in verify(as_basis(statement))} == {"agrees", "given"}
    assert audit() == (6, [])
    case = dispute_line(actor=people.genco, now=on("2025-03-24"), line=statement.lines.first(), basis="Meter")
    assert "Energy supplied" in case.title


def test_a_later_basis_corrects_a_line_under_the_class_that_it_was_billed_in(load):
    april = FEBRUARY.shifted(2)
    load_month(load)
    issue()
    load("volumes", volumes(FEBRUARY.hours[:1], {"GENCO,GEN1": "12"}))
    load_month(load, april, supplied="0")
    rewrite("energy_supplied")
    statement = issue(april).statements.get(participant_code="GENCO")
    line = statement.lines.get(basis="interim", code="energy_supplied")
    assert (line.title, line.rule, line.amount) == ("Energy supplied", "103.4(3)", -100)  # 2 MWh at $50
    assert statement.lines.get(code="gst_on_payments").amount == -5
    assert Posting.objects.get(journal__reference=statement.number, account=Account.POOL).amount == 100


def test_a_later_basis_corrects_a_line_whose_code_has_gone(load):
    april = FEBRUARY.shifted(2)
    load_month(load)
    issue()
    load("volumes", volumes(FEBRUARY.hours, {"GENCO,GEN1": "0"}))
    load_month(load, april, supplied="0")
    issue(april, Kind.PRELIMINARY)  # which calculates both months
    remove("energy_supplied")
    line = issue(april).statements.get(participant_code="GENCO").lines.get(code="energy_supplied")
    assert (line.basis, line.title, line.tax_class, line.amount) == (
        "interim",
        "Energy supplied",
        "gst_on_payments",
        336_000,
    )


def test_a_run_shows_its_lines_after_their_code_has_gone(people, load, client):
    load_month(load)
    run = issue().run
    remove("trading_charge")
    client.force_login(people.settlement.user)
    line = run.lines.filter(code="trading_charge").first()
    for url in (run.get_absolute_url(), f"/runs/{run.pk}/lines/{line.pk}/"):
        assert "Trading charge" in client.get(url).text


def test_a_line_that_is_made_with_only_its_code_takes_the_rest_from_the_catalogue():
    line = StatementLine(period=FEBRUARY, code="energy_supplied", amount=Decimal(-1))
    assert (line.title, line.rule, line.tax_class) == ("Energy supplied", "103.4(3)", "gst_on_payments")
    assert line.definition == CODES["energy_supplied"]


def test_stored_lines_migrate_whole_under_the_released_catalogue_and_stay_protected(load):
    load_month(load)
    CODES.update({name: Code(name, "Our own credit", "Local 1", is_payment=True) for name in ("own_credit", "old_fee")})
    for code in ("own_credit", "old_fee"):
        add_pending(NOW, organisation_of("TRADER"), code, "X", "An installation's own", Decimal(-20))
    issue()
    before = [row | {"item_id": None} for row in StatementLine.objects.values()]  # the release stored no such link
    connection.check_constraints()  # as the commit of the issue would
    executor = MigrationExecutor(connection)
    newest = executor.loader.graph.leaf_nodes()
    executor.migrate([("statements", "0003_statementpdf_statementpdf_unchangeable")])
    rewrite("energy_supplied")
    remove("trading_charge", "old_fee")
    MigrationExecutor(connection).migrate(newest)

    undefined = {"title": "Old fee", "rule": "", "tax_class": "gst_on_charges"}
    assert list(StatementLine.objects.values()) == [
        row | undefined if row["code"] == "old_fee" else row for row in before
    ]
    with pytest.raises(DatabaseError), transaction.atomic():
        StatementLine.objects.update(title="Another")
