"""An organisation's account between two dates."""

from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from iso_core.accounts.models import Organisation
from settlement.books.activity import account_activity
from settlement.ledger.corrections import move_receipt, return_payment
from settlement.ledger.offsetting import draw_collateral, write_off
from settlement.ledger.operations import reverse_match
from settlement.ledger.paying import pay
from tests.conftest import SYSTEM
from tests.settlement.books.scenes import IN_APRIL, day, hold
from tests.settlement.cycle.test_auditing import behind_the_triggers
from tests.settlement.ledger.books import NOW, owe, receive

SPAN = "from_date=2025-03-01&to_date=2025-04-30"


def told(part):
    return [(line.description, line.amount, line.balance) for line in part.entries]


def pdf_text(response):
    return "\n".join(page.extract_text() for page in PdfReader(BytesIO(response.content)).pages)


def test_the_balance_runs_from_opening_to_closing_and_collateral_is_apart(people):
    retail, item = people.retail.organisation, owe(people.retail, 1, 1000)
    receive(people, "A", 100, "2025-03-31")
    hold(people, "D", 500, retail, "SE-000009", "collateral:SE-000009")
    bounced = receive(people, "B", 200, "2025-04-01")
    return_payment(actor=people.settlement, now=NOW, payment=bounced, day=day("2025-04-03"), reason="No funds")
    draw_collateral(SYSTEM, NOW, retail, "SE-000009", Decimal(300), pays=[item])
    write_off(SYSTEM, NOW, item, Decimal(50))
    found = account_activity(retail, *IN_APRIL)
    assert (found.account.opening_balance, found.account.closing_balance) == (900, 550)
    assert told(found.account) == [
        ("Payment received", -200, 700),
        ("Payment returned by the bank", 200, 900),
        ("Cash collateral drawn", -300, 600),
        ("LS-000001 written off", -50, 550),
    ]
    assert found.cash_collateral.opening_balance == 500
    assert told(found.cash_collateral) == [("Cash collateral drawn (SE-000009)", -300, 200)]


def test_a_payment_by_the_iso_and_its_return_are_told_as_such(people):
    genco, item = people.genco.organisation, owe(people.genco, 1, -70, description="February")
    paid = pay(SYSTEM, NOW, genco, {item: Decimal(70)}, reference="P", day=day("2025-03-28"))
    return_payment(actor=people.settlement, now=NOW, payment=paid, day=day("2025-04-01"), reason="Account closed")
    assert told(account_activity(genco, day("2025-03-01"), day("2025-04-30")).account) == [
        ("February", -70, -70),
        ("Paid by the ISO", 70, 0),
        ("The ISO's payment was returned by the bank", -70, -70),
    ]


@pytest.mark.parametrize("is_from_the_first_release", [False, True])
def test_no_form_of_it_has_a_staff_reason_or_another_payer_s_memo(people, client, api, is_from_the_first_release):
    moved, reversed_ = (receive(people, reference, 40, memo="Secret memo") for reference in "AB")
    move_receipt(
        actor=people.settlement, now=NOW, payment=moved, organisation=people.genco.organisation, reason="Secret"
    )
    reverse_match(actor=people.settlement, now=NOW, payment=reversed_, reason="Secret")
    if is_from_the_first_release:
        behind_the_triggers(
            "UPDATE ledger_journal SET payment_id = NULL, "
            "description = replace(description, 'Match reversed', 'Match reversed: Secret, it is GENCO''s')"
        )
    client.force_login(people.retail.user)
    own = api(people.retail.user)
    texts = [
        client.get(f"/books/activity/?{SPAN}").text,
        client.get(f"/books/activity/?{SPAN}&download=csv").text,
        pdf_text(client.get(f"/books/activity/?{SPAN}&download=pdf")),
        own.get(f"/api/v1/account-activity/?{SPAN}").text,
        own.get(f"/api/v1/account-activity/csv/?{SPAN}").text,
        pdf_text(own.get(f"/api/v1/account-activity/pdf/?{SPAN}")),
    ]
    for text in texts:
        assert text.count("Payment taken off this account") == 2
        assert not any(word in text for word in ("Secret", "GENCO", "Example Generation"))


def test_staff_name_the_account_and_a_participant_reads_only_its_own(people, api, client):
    owe(people.genco, 1, -70)
    url, staff, other = f"/api/v1/account-activity/?{SPAN}", api(people.credit.user), api(people.retail.user)
    assert staff.get(f"{url}&participant=GENCO").json()["account"]["closing_balance"] == "-70.00"
    assert other.get(f"{url}&participant=RETAIL").json()["account"]["closing_balance"] == "0.00"
    assert staff.get(url).status_code == 400
    known, unknown = (other.get(f"{url}&participant={code}") for code in ("GENCO", "NOBODY"))
    assert (known.status_code, known.json()) == (400, unknown.json())
    client.force_login(people.retail.user)
    page = client.get(f"/books/activity/?{SPAN}&participant=GENCO&download=csv").text
    assert ("only your own account" in page, "LS-000001" in page, "Example Generation" in page) == (True, False, False)


def test_a_name_or_reference_stays_text_in_the_pdf_and_the_csv(people, api):
    name = "#panic() *Bold* $x$ Ltd."
    Organisation.objects.filter(participant__code="RETAIL").update(name=name)
    receive(people, "=1+1", 40)
    staff = api(people.auditor.user)
    assert name in pdf_text(staff.get(f"/api/v1/account-activity/pdf/?{SPAN}&participant=RETAIL"))
    assert staff.get(f"/api/v1/account-activity/csv/?{SPAN}&participant=RETAIL").text.splitlines()[1:4] == [
        "RETAIL,account,2025-03-01,,Opening balance,,0.00",
        "RETAIL,account,2025-03-25,'=1+1,Payment received,-40.00,-40.00",
        "RETAIL,account,2025-04-30,,Closing balance,,-40.00",
    ]
