"""Days that fail if a known fault comes back, cut down to the steps that matter."""

from tests.simulation.day.days import Day
from tests.simulation.steps import Step


def test_dispatch_goes_on_after_a_suspension_that_ends_in_the_minute_in_which_it_began(live):
    assert live(Day("2025-06-11", 8, 1, [Step(38, "suspend", {"minutes": 0})])).tally["hour: administered"]


def test_a_load_shed_that_every_owner_refuses_does_not_price_the_minute_of_the_refusal(live):
    steps = [
        Step(5, "shed_by_hand", {"mw": 20, "minutes": 20}),
        Step(10, "refuse_a_directive", {"pick": 0}),
        Step(10, "refuse_a_directive", {"pick": 1}),
    ]
    assert live(Day("2025-06-11", 8, 1, steps)).tally["answer_directive"] == 2


def test_what_was_dispatched_is_paid_while_the_workers_are_stopped_over_an_hours_end(live):
    tally = live(Day("2025-06-11", 16, 2, [Step(50, "stop_the_workers", {"minutes": 45})])).tally
    assert tally["hour: worked out again"]


def test_an_hour_in_which_no_worker_runs_is_priced_from_its_own_offers(live):
    steps = [Step(55, "stop_the_workers", {"minutes": 70})]
    assert live(Day("2025-06-11", 8, 2, steps)).tally["hour: worked out again"]


def test_an_import_and_reserve_that_stop_late_in_an_hour_are_paid_for_their_minutes(live):
    steps = [
        Step(50, "curtail", {"code": "IMP", "mw": 0}),
        Step(59, "restate_reserve", {"code": "GAS", "mw": 0, "ahead": 0}),
    ]
    tally = live(Day("2025-06-11", 8, 1, steps)).tally
    assert (tally["cap_transaction"], tally["restate"]) == (1, 1)
