"""De-registering and replacing an instruction (103.5(4) to (6))."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.intervals import first_hour, hour_of
from registration.participants import changes
from registration.participants.models import Participant, Tenure
from settlement.nsi import operations
from settlement.nsi.deregistration import check_deregistration, deregister, end, soonest
from settlement.nsi.models import Instruction
from tests.conftest import on
from tests.market import holding
from tests.settlement.checks import SECOND, TRADERS, fresh, refused, told, undone, who_may
from tests.settlement.credit.example import NOW
from tests.settlement.credit.test_demands import oblige
from tests.settlement.nsi.test_operations import YEAR, propose, registered
from tests.settlement.nsi.test_registering import TO_TRADER

THURSDAY, IN_15_DAYS = first_hour(date(2025, 3, 6)), first_hour(date(2025, 3, 24))


@pytest.fixture
def deal(people, load):
    """An instruction of no MWh, so that neither party needs security for it."""
    load("pool-prices", "date,he,price\n2025-03-01,1,10\n")
    return registered(people, mwh=Decimal(0))


def test_103_5_4_and_6_either_party_s_traders_de_register_and_so_do_credit_and_registration_staff(people, deal):
    Participant.objects.filter(code="GENCO").update(status="suspended")
    act = partial(deregister, now=NOW, instruction=deal, from_hour=THURSDAY, reason="Suspended")
    assert who_may(people, lambda actor: act(actor=actor), outsider=people.trader) == {
        *TRADERS,
        "iso_credit",
        "iso_registration",
    }
    with refused("no_grounds"):
        act(actor=people.credit, reason="")


def test_only_hours_that_are_in_force_can_be_de_registered(people, deal):
    act, stale = partial(deregister, actor=people.genco, now=NOW), fresh(deal)
    act(instruction=deal, from_hour=THURSDAY + 1)
    cancelled = registered(people, name="Cancelled", mwh=Decimal(0), hours=YEAR[100:])
    act(instruction=cancelled, from_hour=YEAR[100])
    proposal = propose(people.genco, name="Proposal")
    for instruction, hour in ((stale, THURSDAY + 1), (cancelled, THURSDAY), (proposal, THURSDAY)):
        with refused("conflict", "nothing to end"):
            act(instruction=instruction, from_hour=hour)
    end(people.credit, NOW, deal, THURSDAY + 1, "Again")
    assert len(told("instruction.deregistered")) == 4
    with refused("conflict", "nothing to de-register"):
        soonest(people.genco, NOW, proposal)


def test_103_5_4_1_a_notice_is_3_business_days_with_enough_security_and_15_without_or_if_that_is_unknown(people, load):
    def notice(actor, instruction):
        found = soonest(actor, NOW, instruction)
        return found.business_days, found.earliest_date, found.is_adequate, found.reason.split()[:4]

    deal = registered(people, hours=YEAR[47:])  # whose first hour is the last before Thursday
    assert notice(people.genco, deal) == (15, date(2025, 3, 24), False, ["The", "ISO", "has", "no"])
    load("pool-prices", "date,he,price\n2025-03-01,1,10\n")
    assert notice(people.genco, deal) == (15, date(2025, 3, 24), False, ["Your", "security", "would", "be"])
    assert "$50.00 short" in soonest(people.genco, NOW, deal).reason
    assert notice(people.retail, deal) == (15, date(2025, 3, 24), False, ["The", "ISO", "cannot", "confirm"])
    Instruction.objects.update(start_hour=THURSDAY)
    assert notice(people.retail, fresh(deal)) == (3, date(2025, 3, 6), True, ["Both", "parties", "have", "enough"])


def test_103_5_6_c_the_iso_may_de_register_an_instruction_that_outlasts_a_party_s_holding(people, deal):
    act = partial(deregister, actor=people.credit, now=NOW, instruction=deal, from_hour=hour_of(NOW) + 1, reason="Sold")
    Tenure.objects.filter(holding=deal.source).update(end_date=date(2025, 12, 31))
    with refused("no_grounds"):
        act()
    Tenure.objects.filter(holding=deal.source).update(end_date=date(2025, 12, 30))
    act()
    assert not fresh(deal).hours


def test_103_5_5_giving_up_an_asset_ends_its_instructions_and_lapses_its_proposals_but_changes_no_past_hour(
    people, deal
):
    june_30 = first_hour(date(2025, 7, 1))
    made = [
        deal,
        propose(people.genco, name="Proposal"),
        propose(people.genco, name="Short proposal", hours=range(YEAR.start, june_30)),
        propose(people.genco, name="Elsewhere", **TO_TRADER),
        propose(people.genco, name="Declined"),
    ]
    operations.decline(actor=people.retail, now=NOW, instruction=made[-1])
    with undone():
        changes.end_holding(people.registration, NOW, holding("RETAIL", "LOAD1"), date(2025, 6, 30))
        assert [(each.status, each.deregistered_hour) for each in map(fresh, made)] == [
            ("registered", june_30),
            *((status, None) for status in ("lapsed", "proposed", "proposed", "declined")),
        ]
    changes.end_holding(people.registration, on("2025-07-01", "10:30"), holding("GENCO", "GEN1"), date(2025, 6, 30))
    assert fresh(deal).deregistered_hour == hour_of(on("2025-07-01", "11:00"))


def test_103_5_4_3_a_replacement_is_of_a_registered_instruction_between_the_same_parties_and_may_keep_its_name(
    people, deal
):
    for terms in ({"replaces": propose(people.genco, name="Proposal")}, {"replaces": deal, **TO_TRADER}):
        with refused("bad_terms", "replace only"):
            propose(people.genco, **terms)
    new = registered(people, mwh=Decimal(0), replaces=deal)
    assert (new.status, len(fresh(deal).hours)) == ("registered", 0)


def test_103_5_4_a_replacement_is_no_way_round_the_15_days_which_run_from_its_proposal(people, deal):
    oblige(people, people.retail, 1)
    replace = partial(propose, people.genco, mwh=Decimal(0), replaces=deal)
    early = replace(name="Early", hours=range(IN_15_DAYS - 1, YEAR.stop))  # it tells GENCO nothing of RETAIL's cover
    for now in (NOW, on("2025-03-20")):
        with refused("short_notice", "2025-03-24"):
            operations.accept(actor=people.retail, now=now, instruction=early)
    assert (fresh(early).status, fresh(deal).deregistered_hour) == ("proposed", None)
    new = replace(name="New", hours=range(IN_15_DAYS, YEAR.stop))
    operations.accept(actor=people.retail, now=on("2025-03-20"), instruction=new)
    assert fresh(deal).deregistered_hour == IN_15_DAYS
    short = registered(people, name="Short", mwh=Decimal(0), hours=YEAR[:5])
    assert registered(people, name="Next", mwh=Decimal(0), hours=YEAR[5:], replaces=short).status == "registered"


def test_103_5_4_a_party_that_is_short_cannot_submit_an_early_replacement_or_have_one_accepted(people, deal):
    replace = partial(propose, people.retail, mwh=Decimal(0), replaces=deal, hours=range(IN_15_DAYS - 1, YEAR.stop))
    while_covered = replace(name="While covered")
    oblige(people, people.retail, 1)
    with refused("short_notice", "Your security"):
        replace(name="While short")
    with refused("short_notice", "cannot confirm"):
        operations.accept(actor=people.genco, now=NOW, instruction=while_covered)
    assert fresh(deal).deregistered_hour is None


@pytest.mark.parametrize(("proposer", "respondent"), [("genco", "retail"), ("retail", "genco")])
def test_the_notice_for_a_percentage_replacement_is_checked_when_it_is_accepted(people, deal, proposer, respondent):
    oblige(people, people.retail, 1)
    share = propose(getattr(people, proposer), name="Share", mwh=None, percent=Decimal(10), replaces=deal)
    with refused("short_notice"):
        operations.accept(actor=getattr(people, respondent), now=NOW, instruction=share)
    assert (fresh(share).status, fresh(deal).deregistered_hour) == ("proposed", None)


def test_de_registering_is_offered_until_the_last_hour_has_begun(people):
    instruction, last_hour = registered(people, hours=YEAR[:2]), on("2025-03-04", "01:00")
    check_deregistration(last_hour - SECOND, instruction)
    with refused("conflict", "no hour that is still to come"):
        check_deregistration(last_hour, instruction)
