from datetime import timedelta
from decimal import Decimal

from iso_core.notices.models import Notice
from markets.directives.models import MarketNotice
from markets.dispatch.operations import enter_demand, set_following
from markets.dispatch.queries import FOLLOW_DEMAND
from markets.interties.operations import set_limit
from markets.sequences.prompting import prompt_controllers
from tests.conftest import NOW
from tests.markets import scenes

TEN = {"opportunity_mw": Decimal(10)}
EMERGENCY = {"asset": "IMP1", "path": "BC", **{key: value for key, value in scenes.TAG.items() if key != "mw"}}


def told():
    return list(Notice.objects.filter(event__startswith="supply.").order_by("id").values_list("event", flat=True))


def test_on_a_calm_day_no_step_is_needed_and_each_says_what_it_could_give(shortfall):
    shortfall.demand(250, **TEN)
    figures = shortfall.figures()
    assert (shortfall.read()["condition"], shortfall.states()) == ("calm", {})
    assert [figures[name] for name in ("reserve", "long_lead", "opportunity", "shed")] == [
        (mw, 0, 0, 80) for mw in (20, 200, 10, 200)
    ]


def test_202_2_the_controller_works_down_the_steps_and_back_up_them(shortfall, people):
    desk = shortfall
    set_limit(
        actor=people.controller, now=NOW, hours=scenes.hours(0), direction="import", path="Alberta", mw=Decimal(25)
    )
    desk.demand(350, **TEN)  # 70 MW more than the merit order's 280
    assert desk.states() == {
        "warning": "next",
        **dict.fromkeys(("reserve", "emergency_imports", "long_lead"), "to_do"),
        **dict.fromkeys(("import_limits", "above_maximum"), "unavailable"),
        **dict.fromkeys(("opportunity", "shed"), "in_use"),
    }
    desk.press("warning", text="Supply is short.", alert="3")
    assert desk.states()["reserve"] == "next"
    desk.press("reserve")
    desk.press("emergency_imports", **EMERGENCY)
    desk.press("above_maximum", asset="GEN1", mw="5")
    desk.dispatch()
    assert desk.figures() == {
        "warning": (None, None, 70, 1000),
        "reserve": (0, 20, 50, 1000),
        "import_limits": (0, None, 50, 1000),
        "emergency_imports": (0, 25, 25, 1000),
        "long_lead": (200, 0, 25, 1000),
        "above_maximum": (None, 5, 20, 1000),
        "opportunity": (0, 10, 10, 1000),
        "shed": (190, 10, 0, 1000),
    }
    desk.press("shed")
    desk.demand(315, **TEN)
    assert [name for name, state in desk.states().items() if state.startswith("undo")] == ["shed"]
    desk.press("shed", "back")
    desk.demand(270, **TEN)
    assert desk.read()["condition"] == "passing"
    for name, data in (("emergency_imports", {"reason": "Over"}), ("reserve", {}), ("warning", {})):
        assert [each for each, state in desk.states().items() if state == "undo"] == [name]
        desk.press(name, "back", **data)
    assert (desk.read()["condition"], desk.states()) == ("calm", {})
    assert MarketNotice.objects.latest("id").text.startswith("The Energy Emergency Alert is terminated.")
    assert desk.post("withdraw-warning").status_code == 409


def test_202_2_3_a_long_lead_time_asset_is_started_for_a_forecast_and_cancelled_once_that_is_adequate(shortfall):
    desk = shortfall
    desk.demand(250)
    desk.forecast(3, 400)
    shown = desk.read()
    assert (shown["condition"], shown["hours_ahead"][0]["short_mw"]) == ("forecast", "120.0000")
    assert desk.states() == {"warning": "next", "long_lead": "to_do"}
    refused = desk.post("direct-long-lead", asset="GEN2", mw="200", end_at=(NOW + timedelta(hours=1)).isoformat())
    assert "202.2(3)(3)" in refused.text
    desk.press("long_lead", end_at=(NOW + timedelta(hours=5)).isoformat())
    assert (desk.read()["condition"], desk.states()) == ("managed", {"long_lead": "in_use"})
    desk.forecast(3, 260)
    assert desk.states() == {"long_lead": "undo"}
    desk.press("long_lead", "back")
    assert desk.states() == {}


def test_a_start_for_an_hour_that_has_no_forecast_is_not_said_to_be_spare(shortfall):
    shortfall.demand(250)
    shortfall.press("long_lead", end_at=(NOW + timedelta(hours=5)).isoformat())
    assert shortfall.states() == {"long_lead": "in_use"}


def test_202_2_3_2_c_imports_that_a_limit_holds_back_are_shown(shortfall, people):
    scenes.e_tag(people, scenes.an_import(people), 90)
    set_limit(actor=people.controller, now=NOW, hours=scenes.hours(0), direction="import", path="BC", mw=Decimal(60))
    shortfall.demand(370)
    assert shortfall.figures()["import_limits"] == (40, None, 30, 1000)
    shortfall.press("import_limits", path="BC", mw="100")
    assert shortfall.figures()["import_limits"] == (0, None, 0, 80)


def test_controllers_are_told_once_of_a_forecast_of_an_undispatched_shortfall_and_of_its_passing(shortfall, people):
    def prompted():
        for _ in range(2):
            prompt_controllers(now=shortfall.now)
        return told()

    shortfall.demand(270)
    assert prompted() == []
    shortfall.forecast(2, 400)
    shortfall.forecast(3, 400)
    assert prompted() == ["supply.shortfall_forecast"]
    enter_demand(actor=people.controller, now=shortfall.now, mw=Decimal(290))
    assert prompted()[1:] == ["supply.shortfall"]
    shortfall.press("reserve")
    shortfall.demand(270)
    assert prompted()[2:] == ["supply.shortfall_passing"]


def test_load_that_unattended_rounds_shed_is_theirs_to_restore(shortfall, people):
    set_following(actor=people.controller, now=NOW, is_on=True)
    shortfall.demand(300)
    assert (shortfall.step("shed")["given_mw"], shortfall.step("shed")["back"]) == ("20.0000", [])
    shortfall.press("shed", mw="30")
    shortfall.dispatch()
    assert (shortfall.states()["shed"], shortfall.step("shed")["back"][0]["suggested"]) == ("undo", {"mw": "20"})


def test_once_the_workers_have_stopped_the_checklist_offers_to_dispatch_and_to_restore_load(shortfall, people, client):
    set_following(actor=people.controller, now=NOW, is_on=True)
    shortfall.demand(300)
    shortfall.wait(3)
    enter_demand(actor=people.controller, now=shortfall.now, mw=Decimal(270))
    client.force_login(people.controller.user)
    page = client.get("/dispatch/shortfall/").text
    assert "The dispatches in force are out of date" in page and "Following demand unattended" not in page
    shortfall.press("shed", "back")
    assert shortfall.figures()["shed"][1] == 0


def test_202_2_5_1_the_checklist_does_not_call_for_a_shed_while_the_reading_has_opportunity_service(shortfall):
    shortfall.demand(310, opportunity_mw=Decimal(40))  # 30 MW short, and only TRADER's 10 MW are on record
    assert [shortfall.figures()[name] for name in ("opportunity", "shed")] == [(0, 30, 0, 80), (200, 0, 0, 80)]
    assert "nobody on record" in " ".join(shortfall.step("opportunity")["notes"])
    shortfall.press("opportunity")


def test_with_no_market_the_scheduler_looks_no_further(db, django_assert_max_num_queries):
    with django_assert_max_num_queries(2):
        prompt_controllers(now=NOW)


def test_an_action_has_the_system_dispatched_and_leads_back_to_the_checklist(shortfall, people, client, monkeypatch):
    hurried = []
    monkeypatch.setattr("markets.sequences.actions.hurry", hurried.append)
    shortfall.demand(290)
    client.force_login(people.controller.user)
    assert 'href="/dispatch/shortfall/">Open the checklist' in client.get("/dispatch/").text
    assert "Supply is 10 MW short" in client.get("/dispatch/shortfall/", headers={"HX-Request": "true"}).text
    page = client.get("/dispatch/shortfall/").text
    assert "Supply is 10 MW short" in page
    assert 'href="/dispatch/shortfall/direct-reserve/?mw=10"' in page
    assert client.post("/dispatch/shortfall/direct-reserve/", {"mw": "10"}).url == "/dispatch/shortfall/"
    assert hurried == [FOLLOW_DEMAND]


def test_with_no_reading_of_demand_load_can_still_be_shed_from_the_page(shortfall, people, client):
    client.force_login(people.controller.user)
    data = {"mw": "30", "owners": people.retail.organisation.reference}
    page = client.post("/dispatch/shortfall/shed/", data, follow=True).text
    assert "There is no trusted reading of demand" in page
    assert shortfall.figures()["shed"] == (170, 30, None, None)
    assert client.get("/dispatch/surplus/").status_code == 200


def test_other_staff_read_a_checklist_without_its_buttons_and_participants_do_not(shortfall, people, client, api):
    client.force_login(people.auditor.user)
    page = client.get("/dispatch/shortfall/").text
    assert "Shed firm load" in page
    assert "/dispatch/shortfall/shed/" not in page
    client.force_login(people.genco.user)
    for name in ("shortfall", "surplus"):
        assert client.get(f"/dispatch/{name}/").status_code == 403
        assert api(people.genco.user).get(f"/api/v1/{name}/").status_code == 403
