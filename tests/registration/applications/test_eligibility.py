"""What an application must hold, who moves it on, and what approval registers (201.1(3) to (5))."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move
from iso_core.notices.models import Notice
from registration.applications import rules
from registration.applications.operations import applying
from tests.conftest import on
from tests.registration.applications.test_applying import ANSWERS, CRITERIA, submitted
from tests.settlement.checks import (
    ADMINISTRATORS,
    audited,
    deadlines_after,
    fresh,
    locks,
    offered,
    refused,
    sees,
    who_may,
)

NOW, REGISTRARS = on("2026-06-22"), {"iso_registration"}


@pytest.fixture
def applicant(member, organisation):
    return Actor.of(member(organisation, Role.ADMINISTRATOR))


def start(actor, **answers):
    return applying.start_application(actor=actor, now=NOW, **ANSWERS | answers)


def test_an_administrator_of_a_company_that_is_not_registered_has_one_application_open_at_a_time(
    people, applicant, member
):
    assert who_may(people, start, applicant) == ADMINISTRATORS
    with refused("conflict", "already a pool participant"):
        start(people.retail)
    first = start(applicant)
    with refused("conflict", "still open"):
        start(applicant)
    make_move(applicant, NOW, first, "discard")
    assert (fresh(first).closed_at, sees(people.registration, first)) == (NOW, False)
    assert locks(lambda: start(applicant))[0] == f"applications of {applicant.organisation.pk}"
    other = Actor.of(member(type(applicant.organisation).objects.create(name="Other Ltd."), Role.ADMINISTRATOR))
    assert start(other).state == "draft"


def test_201_1_5_each_step_is_the_applicant_s_or_registration_s(people, applicant):
    case, own = submitted(applicant, NOW), ADMINISTRATORS
    editing = dict.fromkeys(("edit", "add_asset", "remove_asset"), own)
    assert [offered(people, case, state, applicant) for state in ("draft", "submitted", "in_review", "waiting")] == [
        editing | {"submit": own, "discard": own},
        {"acknowledge": REGISTRARS, "reject": REGISTRARS, "withdraw": own},
        {"approve": REGISTRARS, "ask": REGISTRARS, "reject": REGISTRARS, "withdraw": own},
        editing | {"answer": own, "reject": REGISTRARS, "withdraw": own},
    ]
    assert deadlines_after(applicant, NOW, case, "withdraw") == {"acknowledge": "cancelled", "decide": "cancelled"}


def test_201_1_3_b_the_fee_follows_a_draft_s_tax_status_and_is_fixed_once_it_is_submitted(people, applicant):
    case, own = start(applicant), {"actor": applicant, "now": NOW}
    stale = fresh(case)
    applying.edit(case=case, gst_exempt=True, gst_number="", **own)
    assert (stale.fee, case.fee) == (Decimal("157.50"), 150)
    applying.add_asset(case=case, name="Solar park", asset_type="generator", **own)
    applying.submit(case=fresh(stale), fee_reference="EFT 1", **own)
    for move in ("acknowledge", "ask"):
        make_move(people.registration, NOW, case, move)
    notices = Notice.objects.count()
    applying.edit(case=stale, gst_exempt=False, **own)
    applying.add_asset(case=case, name="Battery", asset_type="storage_source", **own)
    applying.remove_asset(case=case, asset=case.assets.get(name="Battery"), **own)
    assert (fresh(case).fee, case.assets.get().name, Notice.objects.count()) == (150, "Solar park", notices)


def test_only_the_applicant_changes_its_list_of_assets(people, applicant):
    case = start(applicant)
    applying.add_asset(actor=applicant, now=NOW, case=case, name="Solar park", asset_type="generator")
    for act in (
        partial(applying.add_asset, name="Another", asset_type="load"),
        partial(applying.remove_asset, asset=case.assets.get()),
        partial(applying.submit, fee_reference="EFT 1"),
    ):
        allowed = who_may(people, lambda actor, act=act: act(actor=actor, now=NOW, case=case), applicant, people.retail)
        assert allowed == ADMINISTRATORS


def test_201_1_4_the_agreements_needed_follow_from_what_the_applicant_will_do():
    assert rules.agreements_for(["trade"], ["forward_sink"]) == []
    assert rules.agreements_for(["ancillary"], ["load", "export"]) == [
        "metering_agreement",
        "system_access_agreement",
        "ancillary_contract",
    ]


def test_a_provider_of_ancillary_services_alone_needs_no_asset(applicant):
    case = start(applicant, activities=["ancillary"], ancillary_contract="AS-1")
    applying.submit(actor=applicant, now=NOW, case=case, fee_reference="EFT 1")
    assert case.state == "submitted"


def test_201_1_5_5_approval_checks_the_application_again_and_registers_its_details_and_assets(people, applicant):
    case = submitted(applicant, NOW)
    for move in ("acknowledge", "ask"):
        make_move(people.registration, NOW, case, move)
    approve = partial(applying.approve, now=NOW, case=case, criteria=CRITERIA, participant_code="sun")
    with refused("forbidden"):
        approve(actor=people.credit, criteria=[])
    make_move(applicant, NOW, case, "answer", address="")
    with refused("incomplete", "Missing: address"):
        approve(actor=people.registration)
    type(case).objects.update(address="2 Example Road")
    approve(actor=people.registration)
    registered = fresh(case.participant)
    assert (registered.code, registered.registered_date, case.assets.get().code) == ("SUN", date(2026, 6, 22), "SUN1")
    assert (registered.organisation.address, audited("organisation.changed")) == (
        "2 Example Road",
        [applicant.organisation],
    )
