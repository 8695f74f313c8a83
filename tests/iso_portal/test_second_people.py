"""Proposals, approvers and aliases, over time."""

import re
from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from iso_core.accounts.models import Token, User
from iso_core.accounts.roles import Role
from iso_core.deadlines.operations import watch_deadlines
from iso_core.notices.models import Delivery
from iso_core.people.models import Invitation
from iso_core.proposals.models import Proposal
from iso_core.proposals.operations import lapse_overtaken
from iso_core.rates.catalogue import TRADING_CHARGE
from iso_core.rates.queries import rate_on
from settlement.statements.models import Adjustment, PendingItem
from settlement.tariff.statements import issue_tariff
from tests.conftest import PASSWORD, SYSTEM, on
from tests.iso_core.people.helpers import CHOSEN, browser, hidden_fields, link_to, mail_to, system_of
from tests.market import FEBRUARY, issue, load_month
from tests.settlement.defaults.test_costs import charged, default_on
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.tariff.conftest import charges, readings, set_up

MARCH = FEBRUARY.shifted(1)
BACKDATED = {"name": "trading_charge", "effective_date": "2025-02-01", "value": "0.60"}


def change_address(user, new):
    user.refresh_from_db()
    client = browser(user)
    client.post("/address/", {"email": new})
    asked = [body for body in mail_to(new) if "confirm within" in body]
    link = re.search(r"http://[^/]+(/\S+)", asked[-1])[1]
    client.post(link, hidden_fields(client.get(link)) | {"password": PASSWORD})
    user.refresh_from_db()


def join(address):
    browser().post(f"{link_to(address)}accept/", CHOSEN)
    return User.objects.get(email=address)


def adjust(proposer, approver):
    terms = {"participant": "GENCO", "amount": "-5000000", "description": "Goodwill"}
    browser(proposer).post("/cases/new/adjustment/", terms)
    browser(approver).post(f"/cases/{Adjustment.objects.get().number}/approve/")
    return list(PendingItem.objects.values_list("amount", flat=True))


def test_an_administrator_does_not_approve_its_own_adjustment_after_a_change_of_address_and_back(load, staff):
    """The portal knows that boss+approver@ is boss@, and refuses it as an invitation."""
    load_month(load)
    boss = staff(Role.ISO_ADMINISTRATOR, Role.ISO_SETTLEMENT)
    own = boss.email
    change_address(boss, "elsewhere@iso.example")
    assert boss.email == "elsewhere@iso.example"
    alias = {"name": "Pat", "email": own.replace("@", "+approver@"), "roles": ["iso_approver"]}
    browser(boss).post("/users/invite/", alias)
    second = join(alias["email"])
    change_address(boss, own)
    assert adjust(boss, second) == []


def test_an_alias_that_another_administrator_invited_is_not_a_second_person(load, staff):
    """With two administrators, inviting the other's +tag as approver needs no approval, but it cannot second them."""
    load_month(load)
    boss, other = staff(Role.ISO_ADMINISTRATOR, Role.ISO_SETTLEMENT), staff(Role.ISO_ADMINISTRATOR)
    address = boss.email.replace("@", "+approver@")
    browser(other).post("/users/invite/", {"name": "Pat", "email": address, "roles": ["iso_approver"]})
    assert adjust(boss, join(address)) == []


def test_approving_an_old_proposal_of_roles_does_not_give_back_a_role_taken_away_since(staff):
    """architecture.md: approval is refused if what the approver read has changed."""
    first, second, pat = staff(Role.ISO_ADMINISTRATOR), staff(Role.ISO_ADMINISTRATOR), staff(Role.ISO_SETTLEMENT)
    page = f"/users/{pat.pk}/roles/"
    browser(first).post(page, {"roles": ["iso_settlement", "iso_approver"]})
    browser(first).post(page, {"roles": ["iso_credit"]})  # Pat moves to Credit while that waits
    pat.refresh_from_db()
    assert pat.roles == ["iso_credit"]
    browser(second).post(f"/proposals/{Proposal.objects.get()}/approve/")
    pat.refresh_from_db()
    assert "iso_credit" in pat.roles and "iso_settlement" not in pat.roles, pat.roles


def test_a_proposal_to_make_an_invitee_an_approver_can_be_approved(staff):
    """registration.md: the users routes take an invitee's negative ID, and a second administrator approves the role."""
    first, second = staff(Role.ISO_ADMINISTRATOR), staff(Role.ISO_ADMINISTRATOR)
    browser(first).post("/users/invite/", {"name": "Pat", "email": "pat@iso.example", "roles": ["iso_credit"]})
    browser(first).post(f"/users/-{Invitation.objects.get().pk}/roles/", {"roles": ["iso_approver"]})
    answer = browser(second).post(f"/proposals/{Proposal.objects.get()}/approve/")
    assert Invitation.objects.get().roles == ["iso_approver"], answer.context["refused"]


@pytest.fixture
def waiting(people, load, time_machine):
    """February is billed, and an analyst has proposed to correct its trading charge."""
    time_machine.move_to(on("2025-03-24"))
    load_month(load)
    issue(now=on("2025-03-21"))
    browser(people.settlement).post("/rates/set/", BACKDATED)
    return Proposal.objects.get()


def bill_march(load, time_machine):
    time_machine.move_to(on("2025-04-22"))
    load_month(load, MARCH)
    issue(MARCH, now=timezone.now())


def test_a_proposal_that_can_never_be_approved_lapses(people, waiting, load, time_machine, api):
    """api.md: its status is `lapsed` if it can no longer be carried out."""
    bill_march(load, time_machine)
    approver = api(people.approver.user)
    assert approver.post(f"/api/v1/proposals/{waiting}/approve/", {}).status_code == 409
    lapse_overtaken(now=timezone.now())
    assert approver.get(f"/api/v1/proposals/{waiting}/").json()["status"] == "lapsed"


def test_proposing_again_after_a_further_month_gives_something_that_can_be_approved(
    people, waiting, load, time_machine
):
    bill_march(load, time_machine)
    address = browser(people.settlement).post("/rates/set/", BACKDATED)["Location"]
    answer = browser(people.approver).post(f"{address}approve/")
    assert rate_on(TRADING_CHARGE, date(2025, 2, 1)) == Decimal("0.6"), answer.context["refused"]


def test_somebody_hears_of_a_proposal_whose_only_approver_has_left(people, waiting, time_machine):
    """No deadline is missed unseen. Nobody can answer it now, so its proposer or an administrator has to be told."""
    browser(people.administrator).post(f"/users/{people.approver.user.pk}/remove/")
    before = Delivery.objects.filter(notice__reference=waiting.number).count()
    for day in ("2025-03-25", "2025-03-28", "2025-05-01"):
        lapse_overtaken(now=on(day))
        watch_deadlines(now=on(day))
    assert Delivery.objects.filter(notice__reference=waiting.number).count() > before


def test_one_analyst_does_not_backdate_a_rider_s_first_value_into_a_billed_month(people, load, time_machine):
    """The page says that a change waits if it reaches a month that has statements. February was billed with Rider E
    at nothing. At 100% of 100 MW x 672 hours x $50 it is $3,360,000, on a bill of $33,600."""
    time_machine.move_to(on("2025-03-24"))
    set_up(load)("G", "STS", "GENCO", loss_factor_percent=1)
    load("point-readings", readings("G", 100))
    issue_tariff(actor=SYSTEM, now=on("2025-03-21"), period=FEBRUARY, override=True)
    terms = {"name": "rider_e_percent", "effective_date": "2025-01-01", "value": "100"}
    assert browser(people.settlement).post("/rates/set/", terms).status_code == 302
    assert (Proposal.objects.count(), charges("G").get("rider_e", 0)) == (1, 0)


def test_what_a_token_proposed_is_not_carried_out_once_that_token_is_revoked(people, load, time_machine):
    """architecture.md: approval sends the request again, with every check made afresh. This token would get a 401."""
    time_machine.move_to(on("2025-04-02"))
    load("rates", PRIME)
    case, terms = default_on(people, 100_000), {"amount": "25000", "description": "A lawyer"}
    assert system_of(people.credit).post(f"/api/v1/defaults/{case}/add-costs/", terms).status_code == 202
    browser(people.credit).post(f"/tokens/{Token.objects.get().pk}/revoke/")
    assert Token.objects.get().revoked_at
    browser(people.approver).post(f"/proposals/{Proposal.objects.get()}/approve/")
    assert charged() == 0
