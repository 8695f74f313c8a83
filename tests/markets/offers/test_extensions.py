from datetime import date

from markets.offers.operations import extend_gates
from tests.conftest import on
from tests.markets.offers.test_operations import DAY, faults


def test_201_4_4_an_extension_holds_the_two_hour_gate_open_for_its_own_day_until_it_ends(offer, people):
    def extend(day):
        extend_gates(actor=people.controller, now=on(DAY, "15:00"), date=day, until=on(DAY, "16:00"), reason="Down")

    offer("GEN1", "300 @ 40")  # for the hour from 17:00
    extend(date(2025, 2, 11))
    assert "Prices cannot" in faults(offer, "GEN1", "300 @ 45", on(DAY, "15:30"))
    extend(date(2025, 2, 10))
    assert offer("GEN1", "300 @ 45", on(DAY, "15:59"))[0].restates == "price"
    assert "Prices cannot" in faults(offer, "GEN1", "300 @ 50", on(DAY, "16:00"))
