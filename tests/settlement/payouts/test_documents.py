"""The payment file, the remittance advice, and what statements say about paying."""

from datetime import date
from decimal import Decimal
from importlib.resources import files
from io import BytesIO
from xml.etree import ElementTree

import xmlschema
from pypdf import PdfReader

from iso_core.audit.models import AuditEntry
from settlement.payouts import approving, bank_details, preparing
from settlement.payouts.queries import items_of
from settlement.statements.instructions import payment_instructions
from settlement.statements.models import Issue, Kind, Statement
from tests.conftest import on
from tests.market import issue, load_month
from tests.settlement.checks import refused, told
from tests.settlement.payouts.scenes import DAY, NUMBER, approve, approved_details, owe, paid_run, prepare, submit


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())


def test_the_file_is_valid_pain_001_whatever_the_names_and_is_the_same_each_time(people, settings):
    approved_details(people, people.genco, holder="Énergie <Côté> & Fils\x07 Ltée")
    approved_details(people, people.retail, holder="É" * 200, account="0012345")
    owe(people.genco, 1, "-573000000.10")
    for number in range(2, 22):
        owe(people.retail, number, "-0.01")
    owe(people.trader, 30, -5)
    run = paid_run(people)
    content = approving.download_file(actor=people.settlement, now=DAY, run=run)
    xmlschema.XMLSchema(str(files("sepaxml") / "schemas/pain.001.001.09.xsd")).validate(content.decode())

    def found(path):
        steps = "/".join(f"{{*}}{step}" for step in path.split("/"))
        return [each.text for each in ElementTree.fromstring(content).iterfind(f".//{steps}")]

    assert (found("CtrlSum"), found("NbOfTxs")) == (["573000000.30"] * 2, ["2"] * 2)
    assert (found("InstdAmt"), found("ReqdExctnDt/Dt")) == (["573000000.10", "0.20"], ["2025-03-28"])
    assert found("EndToEndId") == ["PAY-000001-0001", "PAY-000001-0002"]
    assert found("Cdtr/Nm") == ["Énergie <Côté> & Fils Ltée", "É" * 140]
    assert found("Othr/Id") == ["1000001", NUMBER, "0012345"]
    assert found("MmbId") == ["099954321", "099812345", "099812345"]

    settings.ISO_BANK_ACCOUNT, settings.ISO_NAME = "2000002", "Renamed"
    approved_details(people, people.genco, DAY, account="99999")
    assert approving.download_file(actor=people.settlement, now=on("2025-04-02"), run=run) == content
    assert AuditEntry.objects.filter(action="payment_run.downloaded").count() == 2


def test_no_file_is_given_for_an_account_that_was_stopped_after_approval(people):
    details = approved_details(people, people.genco)
    owe(people.genco, 1, -100)
    run = paid_run(people)
    bank_details.stop_details(actor=people.genco, now=DAY, details=details, reason="Not ours.")
    with refused("conflict", "have been stopped"):
        approving.download_file(actor=people.settlement, now=DAY, run=run)


def test_the_advice_shows_items_set_offs_and_what_is_withheld_on_its_page_and_as_a_pdf(people, client):
    approved_details(people, people.genco)
    owe(people.genco, 1, -1000)
    owe(people.genco, 2, 300, date(2025, 3, 27))
    run = prepare(people)
    terms = {"line": items_of(run).get(), "amount": Decimal(150), "reason": "Meter #4 *is* wrong"}
    preparing.withhold_part(actor=people.settlement, now=DAY, **terms)
    approve(people, submit(people, run))
    client.force_login(people.genco.user)
    url = "/remittances/PAY-000001-0001/"
    for text in (client.get(url).text, text_of(client.get(f"{url}pdf/").content)):
        for expected in ("1,000.00", "300.00", "150.00", "$550.00", "against FS-000002", "(GENCO)", "*is*"):
            assert expected in text


def test_a_final_statement_says_where_to_pay_and_keeps_its_own_copy(people, load, settings, client, api):
    load_month(load)
    issue(kind=Kind.PRELIMINARY)
    issue()
    settings.ISO_BANK_ACCOUNT = "2000002"
    finals = Statement.objects.filter(issue__kind=Kind.FINAL)
    statement = finals.get(participant_code="RETAIL")
    client.force_login(people.retail.user)
    retailer, url = api(people.retail.user), f"/api/v1/statements/{statement}/"
    for text in (client.get(statement.get_absolute_url()).text, text_of(retailer.get(f"{url}documents/pdf/").content)):
        for expected in (f"Quote {statement}", "Example Bank", "54321", "1000001"):
            assert expected in text
    given = retailer.get(url).json()["payment_instructions"]
    assert (given["reference"], given["institution"], given["account"]) == (statement.number, "999", "1000001")
    assert payment_instructions(finals.get(participant_code="GENCO")) is None
    assert not any(map(payment_instructions, Statement.objects.filter(issue__kind=Kind.PRELIMINARY)))
    assert told("statements.no_bank_details") == []


def test_with_no_bank_details_set_a_statement_says_what_to_quote_and_staff_are_warned(people, load, settings, client):
    settings.ISO_BANK_ACCOUNT = ""
    load_month(load)
    issue()
    statement = Statement.objects.get(participant_code="RETAIL")
    assert payment_instructions(statement).advice == (
        f"Ask the ISO for its bank details. Quote {statement} with your payment."
    )
    assert told("statements.no_bank_details") == ["ISO"]
    client.force_login(people.settlement.user)
    assert "bank details are not set" in client.get("/payment-runs/").text


def test_a_statement_of_account_says_where_to_pay_unless_it_was_stored_without_instructions():
    def instructions(bank):
        return payment_instructions(Statement(number="TS-1", total=1, issue=Issue(kind=Kind.TARIFF, issuer_bank=bank)))

    assert instructions({"account": "1000001"}).facts == [("Reference", "TS-1"), ("Account number", "1000001")]
    assert instructions(None) is None
