"""Collection costs (103.7(4)) need an approver once their total passes the limit or the debt."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.errors import Refusal
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.defaults.operations import add_costs
from settlement.ledger.models import OpenItem
from settlement.ledger.operations import bill
from settlement.statements.models import PendingItem
from tests.conftest import on

NOW = on("2025-04-02")


def default_on(people, debt, reference="FS-000009", who=None):
    item = OpenItem(organisation=(who or people.retail).organisation, reference=reference, due_date=date(2025, 4, 1))
    bill(on("2025-03-21"), item, {"pool": Decimal(debt)})
    watch_payments(now=NOW)
    return PaymentDefault.objects.latest("id")


def charge(people, case, amount):
    add_costs(actor=people.credit, now=NOW, case=case, amount=Decimal(amount), description="A lawyer")


def charged():
    return sum(PendingItem.objects.filter(code="collection_costs").values_list("amount", flat=True))


@pytest.mark.parametrize(("debt", "most"), [(100_000, 10_000), (700, 700)])
def test_one_person_charges_up_to_the_limit_or_the_debt_in_all_and_not_a_cent_more(people, debt, most):
    case = default_on(people, debt)
    charge(people, case, most - 100)
    charge(people, case, 100)
    with pytest.raises(Refusal, match=rf"to \${most:,}.01, on a debt of \${debt:,}.00") as refusal:
        charge(people, case, "0.01")
    assert (refusal.value.code, charged()) == ("needs_second_person", most)


def test_each_default_has_its_own_total_and_the_limit_is_a_setting(people, settings):
    settings.COLLECTION_COSTS_LIMIT = Decimal(50)
    for reference, who in (("FS-000008", people.genco), ("FS-000009", people.retail)):
        case = default_on(people, 1000, reference, who)
        charge(people, case, 50)
    with pytest.raises(Refusal, match=r"One person may charge \$50.00"):
        charge(people, case, 1)


def test_the_approver_reads_the_default_and_approving_charges_the_costs_once(people, client, api, time_machine):
    time_machine.move_to(NOW)
    case, terms = default_on(people, 100_000), {"amount": "25000", "description": "A lawyer"}
    answer = api(people.credit.user).post(f"/api/v1/defaults/{case}/add-costs/", terms)
    assert (answer.status_code, charged()) == (202, 0)
    client.force_login(people.approver.user)
    assert "PR-000001" in client.get(case.get_absolute_url()).text
    for _ in range(2):
        client.post("/proposals/PR-000001/approve/")
    assert charged() == 25_000
