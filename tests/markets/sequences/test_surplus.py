from decimal import Decimal

from iso_core.notices.models import Notice
from markets.interties.operations import offer_interchange
from tests.markets import scenes
from tests.markets.conftest import held


def test_202_5_the_controller_works_down_the_steps_and_back_up_them(surplus, people, offer, client):
    desk = surplus
    desk.forecast(1, 310)  # the next hour's imports wait for this hour's steps
    desk.demand(170)  # 180 MW less than is offered at $0
    assert Notice.objects.get(event="supply.surplus").url == "/dispatch/surplus/"
    assert (desk.read()["gap_mw"], desk.read()["left_mw"]) == ("180.0000", "100.0000")  # imports are still scheduled
    for name in ("imports", "more_exports", "fewer_imports", "less_generation"):
        assert desk.states()[name] == "next"
        desk.press(name)
    desk.wait(1)
    offer("GEN2", "30 @ 0; 170 @ 60", now=desk.now, hours=scenes.hours(0), reason="surplus")
    desk.dispatch()
    figures = desk.figures()
    assert [figures[name] for name in ("imports", "less_generation", "flexible", "minimum_stable", "shut_down")] == [
        (0, 100, 80, 0),
        (230, 20, 60, 0),
        (20, 10, 50, 0),  # GEN1 goes right down to its stable output, so GEN2 gets 20 MW back
        (0, 50, 0, 0),
        (150, 0, 0, 0),
    ]
    client.force_login(people.controller.user)
    assert "Supply is 60 MW over" in client.get("/dispatch/surplus/").text

    desk.demand(310)
    for name in ("less_generation", "fewer_imports", "more_exports", "imports"):
        assert [each for each, state in desk.states().items() if state == "undo"] == [name]
        desk.press(name, "back")
    # 330 MW are now offered at $0, so only 80 of the imports come back.
    assert (desk.read()["condition"], desk.figures()["imports"]) == ("forecast", (80, 20, 0, 0))


def test_202_5_2_2_g_a_shutdown_shows_as_the_last_step_and_the_next_round_reverses_it(surplus):
    surplus.demand(140)
    assert surplus.figures()["shut_down"][1] == 150
    surplus.demand(160)
    assert (surplus.figures()["shut_down"][1], surplus.figures()["minimum_stable"][1]) == (0, 50)


def test_202_5_2_2_c_what_an_importer_lowers_counts_toward_its_step(surplus, people):
    surplus.demand(300)
    surplus.press("more_exports")
    surplus.press("fewer_imports")
    surplus.wait(1)
    terms = {"asset": held("IMP1"), "hours": scenes.hours(0), "path": "BC", "mw": Decimal(70)}
    offer_interchange(actor=people.trader, now=surplus.now, **terms)
    assert surplus.figures()["fewer_imports"] == (70, 30, 20, 0)


def test_202_5_2_1_a_forecast_surplus_offers_the_next_hours_imports(surplus):
    surplus.demand(400)
    surplus.forecast(1, 310)
    assert (surplus.read()["condition"], surplus.states()) == ("forecast", {"next_imports": "next"})
    surplus.press("next_imports")
    assert (surplus.figures()["next_imports"], surplus.states()) == ((60, 40, 0, None), {"next_imports": "in_use"})
    surplus.forecast(1, 360)
    assert surplus.states() == {"next_imports": "undo"}


def test_202_5_2_3_regulating_reserve_is_moved_and_moved_back(surplus, people):
    scenes.qualified(people, "BAT1", "regulating")
    row = scenes.commitment(people, product="regulating")
    surplus.demand(320)
    surplus.press("regulating", commitment=str(row.pk), asset="BAT1", mw="20")
    assert (surplus.figures()["regulating"][:2], surplus.states()["regulating"]) == ((0, 20), "in_use")
    surplus.demand(380)
    assert surplus.states() == {"regulating": "undo"}
    surplus.press("regulating", "back")
    assert surplus.figures()["regulating"][:2] == (20, 0)
