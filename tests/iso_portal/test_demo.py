import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import User
from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.loads.models import ColumnChoice
from iso_core.people.contacts import contacts_at
from iso_core.web.links import open_address
from iso_portal.demo import SIGN_INS, seed_once
from iso_portal.navigation import ENTRIES
from registration.participants.models import Asset, Participant
from settlement.banking.reconciling import reconciliation
from settlement.banking.views import usual_day
from settlement.books.models import Closing
from settlement.credit.models import SecurityDemand
from settlement.cycle.queries import accepted_imbalances, waiting_corrections
from settlement.ledger.models import BroughtForward, Payment
from settlement.opening.parallel.comparing import parallel_run
from settlement.opening.setup.steps import setup_for
from settlement.payouts.models import PayoutItem
from settlement.statements.models import Issue, StatementLine
from settlement.statements.unheard import due_a_statement, unreachable
from tests.conftest import SYSTEM
from tests.demo import NOW


@pytest.mark.slow
def test_the_demo_has_its_history_and_every_sign_in_can_open_its_pages(demo, client):
    seed_once(NOW)
    assert Participant.objects.count() >= 25
    assert Asset.objects.count() >= 90
    # June to October are final, and November's finals are due on 21 December.
    assert [Issue.objects.filter(kind=kind).count() for kind in ("preliminary", "final")] == [6, 5]
    assert StatementLine.objects.filter(basis="interim").exists()
    for sign_in in SIGN_INS:
        user = User.objects.get(email=sign_in.email)
        assert client.post("/accounts/demo/", {"role": sign_in.key}).url == "/"
        home = client.get("/")
        offered = {"admin": "Invite a user", "auditor": "Open the audit trail", "agent": "Act for FABL"}
        assert home.context["queue"].table.paginator.count or offered[sign_in.key] in home.text, sign_in.key
        for url in filter(None, (open_address(Actor.of(user), entry.url_name) for entry in ENTRIES)):
            assert client.get(url, follow=True).status_code == 200, (sign_in.key, url)


@pytest.mark.slow
def test_the_demo_shows_every_kind_of_cash_story_and_its_bank_reconciles(demo):
    assert {"set_off", "collateral", "write_off", "part"} <= set(Payment.objects.values_list("kind", flat=True))
    assert set(Payment.objects.filter(status="returned").values_list("kind", flat=True)) == {"receipt", "payout"}
    waiting = PayoutItem.objects.filter(payout__run__status="waiting")
    assert {"left_out", "withheld"} <= set(waiting.values_list("hold", flat=True))
    assert list(Closing.objects.values_list("unexplained", flat=True)) == [0] * 5  # May's opening to September
    found = reconciliation(usual_day(NOW))
    assert (found.unexplained, found.waiting_lines) == (0, 1)


@pytest.mark.slow
def test_the_demo_shows_what_is_put_right_afterwards(demo):
    finals = StatementLine.objects.filter(statement__issue__kind="final")
    assert list(finals.exclude(advance=None).values_list("statement__participant_code", "amount")) == [("TALL", 60_000)]
    assert [str(each.period) for each in waiting_corrections() if each.reasons] == ["2026-06"]
    assert [str(each.period) for each in accepted_imbalances()] == ["2026-07"]
    demands = SecurityDemand.objects.filter(closed_at=None).values_list("organisation__participant__code", "state")
    assert sorted(demands) == [("HOCU", "defaulted"), ("MIRA", "proposed")]


@pytest.mark.slow
def test_the_demo_has_gone_live_and_bills_what_the_earlier_system_got_wrong_once(demo, settings):
    settings.ISO_ADDRESS, settings.ISO_GST_NUMBER = "1 Example Avenue", "999999999RT0001"  # a served demo has its own
    setup = setup_for(SYSTEM, NOW.date())
    assert (str(setup.first_period), setup.missing) == ("2026-06", [])
    assert all(step.status == "done" for step in setup.files)
    compared = parallel_run(setup.first_period.shifted(-1))
    differences = {(line.asset, line.code): line.difference for line in compared.lines if line.difference}
    assert {asset for asset, _ in differences} == {"MAK3", "NEV3", "JAC5", "UNI2"}
    billed = StatementLine.objects.filter(statement__issue__kind="final", period=compared.run.period, basis="interim")
    assert {(line.asset_code, line.code): line.amount for line in billed if line.asset_code} == differences
    assert list(BroughtForward.objects.values_list("item__outstanding", flat=True)) == [0, 0, 0]
    assert {each.state for each in contacts_at(NOW)} == {"not_invited", "invited", "expired", "accepted"}
    assert [each.known_as for each in unreachable(NOW.date()).filter(due_a_statement(Period.of(NOW.date())))] == [
        "BRIG"
    ]
    assert ColumnChoice.objects.get().kind == "billed"


def test_demo_accounts_are_made_only_in_an_empty_demo_home(organisation, settings):
    with pytest.raises(Refusal, match="published password"):
        seed_once(NOW)
    settings.DEMO = True
    with pytest.raises(Refusal, match="not the demo's"):
        seed_once(NOW)


def test_one_click_sign_in_exists_only_in_the_demo(client, staff):
    User.objects.filter(pk=staff().pk).update(email=SIGN_INS[0].email)
    assert client.post("/accounts/demo/", {"role": SIGN_INS[0].key}).status_code == 404
