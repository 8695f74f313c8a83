"""Who reads what the bank reports, and what one participant reads of another's money (103.1(2))."""

import pytest

from iso_core.loads.models import Load
from settlement.ledger import corrections
from settlement.ledger.describing import without_others_memos
from settlement.ledger.models import Payment
from tests.settlement.banking.files import camt, entry, table
from tests.settlement.defaults.choosing import choose, money
from tests.settlement.defaults.test_realised_money import letter
from tests.settlement.ledger.books import owe
from tests.settlement.ledger.receipts import bounce, correct, split

GENCO = "Example Generation Ltd."


def read(client, who, url="/ledger/"):
    client.force_login(who.user)
    return client.get(url).content.decode()


@pytest.mark.parametrize("role", ["registration", "controller", "compliance", "counsel", "administrator"])
def test_only_bookkeepers_read_the_banks_balance_and_whose_cheque_bounced(people, load, client, settings, role):
    settings.ISO_BANK_ACCOUNT = "1234567"
    load("receipts", camt(entry(9137, "CHQ1", payer="RETAIL"), opening=48_000_000))
    back = entry(-9137, "CHQ1", payer="RETAIL", memo="NSF CHQ1", reversal=True, day="2025-03-26")
    load("receipts", camt(back, opening=48_009_137, day="2025-03-26"))
    url, secrets = Load.objects.latest("id").get_absolute_url(), ["$48,000,000.00", "$9,137.00", "Example Retail"]
    assert all(each in read(client, people.settlement, url) for each in secrets)

    page = read(client, getattr(people, role), url)

    assert client.get("/bank-lines/").status_code == 403
    assert [each for each in secrets if each in page] == []


def test_a_memo_that_gives_another_participants_id_and_amount_is_left_out(people, load, client):
    owe(people.retail, 1, 36_500)
    load("receipts", table("W1,2025-03-25,44526.11,Shared Services Co,LS-000001 36500.00 and GENCO 8026.11"))

    page = read(client, people.retail)

    assert "LS-000001" in page
    assert "GENCO 8026.11" not in page


def test_a_memo_is_left_out_for_another_s_name_or_case_but_not_for_one_s_own(people):
    others, own = letter(people, 10_000), people.genco.organisation
    memos = [f"For {others.number}", "and for example retail inc, too", "RETAIL", "RETAILER", f"GENCO {GENCO}"]
    shown = without_others_memos([Payment(memo=memo, payer=GENCO) for memo in memos], own)
    assert [each.memo for each in shown] == ["", "", "", *memos[3:]]
    assert {each.payer for each in shown} == {GENCO}
    assert without_others_memos([Payment(memo=memos[0])], others.organisation)[0].memo == memos[0]


def test_another_participants_returned_receipt_does_not_name_it_for_good_on_the_wrong_account(people, client):
    receipt = money(people, "W1", 9137, "2025-03-25", payer=GENCO)
    correct(people, corrections.move_receipt, receipt, organisation=people.retail.organisation)  # the slip
    bounce(people, receipt)

    assert GENCO not in read(client, people.retail)


def test_a_part_does_not_name_the_other_participant_whose_wire_it_came_from(people, client):
    receipt = money(people, "W1", 9137, "2025-03-25", payer=GENCO)
    split(people, receipt, (people.genco, 8000), (people.retail, 1137))

    page = read(client, people.retail)

    assert "$1,137.00" in page
    assert GENCO not in page


def test_another_participants_memo_stays_hidden_when_its_wire_is_taken_as_a_drawing(people, small, api):
    security = letter(people, 10_000)
    wire = money(people, "W1", 10_000, payer=GENCO, memo="From our operating line 4471, now fully drawn")
    correct(people, corrections.move_receipt, wire, organisation=people.retail.organisation)

    def memos():
        return [each["memo"] for each in api(people.retail.user).get("/api/v1/payments/").json()["results"]]

    assert memos() == [""]
    choose(people, "realise", small, security=security, receipt=wire)

    assert memos() == [""]
