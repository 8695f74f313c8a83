"""The steps of a supply surplus that open the two-hour gate. The hour starts at 17:00."""

from decimal import Decimal

import pytest
from django.urls import reverse

from iso_core.errors import Conflict, Refusal
from markets.directives.models import MarketNotice
from markets.interties.operations import offer_interchange
from markets.offers.operations import extend_gates
from markets.offers.queries import surplus_openings_at
from markets.offers.surplus import close_surplus_step, open_surplus_step
from tests.conftest import on
from tests.markets.conftest import HOUR, dispatch, held
from tests.markets.offers.test_operations import DAY, faults

STEPS = ["more_exports", "fewer_imports", "less_generation"]
OFFER, RUNNING = "100 @ 0 i; 30 @ 20; 170 @ 40", on(DAY, "17:10")


@pytest.fixture
def opened(people):
    def opened(step, clock="17:05", **terms):
        return open_surplus_step(actor=people.controller, now=on(DAY, clock), step=step, reason="Windy.", **terms)

    return opened


def test_202_5_steps_open_in_sequence_and_close_in_reverse_and_each_is_announced(opened, people):
    with pytest.raises(Refusal, match="More exports"):
        opened("fewer_imports")
    rows = [opened(step) for step in STEPS]
    with pytest.raises(Conflict, match="already open"):
        opened("more_exports")
    with pytest.raises(Conflict, match="reverse order"):
        close_surplus_step(actor=people.controller, now=RUNNING, row=rows[1])
    close_surplus_step(actor=people.controller, now=RUNNING, row=rows[2])
    with pytest.raises(Conflict, match="no longer open"):
        close_surplus_step(actor=people.controller, now=RUNNING, row=rows[2])
    assert [list(surplus_openings_at(on(DAY, at))) for at in ("17:04", "17:09", "17:10")] == [[], STEPS, STEPS[:2]]
    assert MarketNotice.objects.count() == 4


def test_202_5_2_4_the_sequence_can_be_altered_and_forgotten_steps_lapse_together(opened):
    opened("less_generation", is_out_of_sequence=True)
    opened("more_exports", "20:00")
    assert [len(surplus_openings_at(on("2025-02-11", at))) for at in ("17:04", "17:05")] == [2, 0]


def test_203_3_4_4_a_source_reduces_only_its_zero_block_and_only_while_that_step_is_open(offer, opened):
    offer("GEN1", OFFER)
    less = "60 @ 0 i; 30 @ 20; 210 @ 40"
    opened("more_exports"), opened("fewer_imports")
    assert "reason" in faults(offer, "GEN1", less, RUNNING)
    opened("less_generation")
    assert "Prices cannot" in faults(offer, "GEN1", "60 @ 0 i; 30 @ 20; 210 @ 900", RUNNING)
    for other in ("60 @ 0 i; 240 @ 40", "130 @ 0 i; 170 @ 40", "60 @ 0 i; 30 @ 20; 210 @ 40 i"):
        assert "reason" in faults(offer, "GEN1", other, RUNNING)
    assert "reason" in faults(offer, "GEN1", None, RUNNING, available_mw=260)  # that comes off the $40 block
    assert offer("GEN1", less, RUNNING, available_mw=260)[0].reason == "surplus"


def test_202_5_3_a_source_that_is_all_at_zero_lowers_its_capability_and_puts_it_back_afterward(offer, opened, people):
    offer("GEN1", "300 @ 0")
    offer("GEN2", "200 @ 0")
    row = opened("less_generation", is_out_of_sequence=True)
    offer("GEN1", None, RUNNING, available_mw=200)
    offer("GEN1", None, RUNNING, available_mw=100)
    assert dispatch("17:11", 300) == {"GEN1": 100, "GEN2": 200}
    assert "reason" in faults(offer, "GEN1", None, on(DAY, "17:20"), available_mw=300)
    close_surplus_step(actor=people.controller, now=on(DAY, "17:30"), row=row)
    assert "reason" in faults(offer, "GEN1", None, on(DAY, "17:30"), available_mw=50)
    assert offer("GEN1", None, on(DAY, "17:30"), available_mw=300)[0].reason == ""


def test_the_desk_lists_the_steps_for_participants(opened, people, client, time_machine):
    opened("more_exports")
    time_machine.move_to(RUNNING)
    client.force_login(people.genco.user)
    assert "More exports" in client.get(reverse("offers:surplus-openings")).text


def test_202_5_an_extension_that_is_for_a_surplus_opens_its_steps_and_lets_no_price_change(offer, people):
    def export(now):
        terms = {"asset": held("EXP1"), "hours": range(HOUR, HOUR + 1), "path": "BC", "mw": Decimal(50)}
        return offer_interchange(actor=people.trader, now=now, **terms)

    offer("GEN1", OFFER, hours=range(HOUR, HOUR + 2))
    terms = {"date": RUNNING.date(), "until": on(DAY, "17:30"), "reason": "Supply surplus"}
    extend_gates(actor=people.controller, now=on(DAY, "17:05"), **terms)
    assert export(RUNNING)[0].offered_mw == 50
    assert offer("GEN1", "60 @ 0 i; 30 @ 20; 210 @ 40", RUNNING)[0].reason == "surplus"
    for hour in (HOUR, HOUR + 1):
        assert "Prices cannot" in faults(offer, "GEN1", "300 @ 900", RUNNING, hours=range(hour, hour + 1))
    assert not surplus_openings_at(on(DAY, "17:30"))
