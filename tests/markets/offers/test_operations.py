from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from iso_core.errors import Forbidden, Refusal
from iso_core.intervals import date_and_he
from markets.offers.models import Offer
from markets.offers.operations import extend_gates, submit_offer, submit_standing
from markets.offers.queries import missing_offers, offers_in
from markets.offers.rules import parse_blocks
from registration.participants.models import Participant
from tests.conftest import on
from tests.markets.conftest import EARLY, HOUR, held

DAY = "2025-02-10"
WHOLE = "100 @ 0 inflexible; 200 @ 40"


def faults(act, *args, **terms):
    with pytest.raises(Refusal) as refused:
        act(*args, **terms)
    return " ".join(refused.value.details)


def test_203_1_9_an_invalid_offer_gets_every_reason_and_nothing_is_stored(offer):
    blocks = "; ".join(f"10 @ {price}" for price in (1, 2, 3, 4, 5, 5, 6.005, 1000))
    found = faults(offer, "GEN1", blocks, available_mw=250, minimum_stable_mw=11, start_up_hours=37)
    for cause in ("8 blocks", "6.005", "price 1000", "same price", "add up to 80", "reason", "stable", "36 hours"):
        assert cause in found
    assert not Offer.objects.exists()


def test_201_5_imports_exports_and_bids(offer):
    assert "offered at $0" in faults(offer, "IMP1", "600 @ 5")
    assert "has 1" in faults(offer, "EXP1", "5 @ 999.99; 5 @ 999.98")
    assert "passes the maximum" in faults(offer, "BAT2", "21 @ 15")
    assert offer("BAT2", "5 @ 10; 10 @ 15")[0].written == "10 @ 15.00; 5 @ 10.00"
    assert offer("BAT1", "20 @ 90")
    assert "interchange transaction" in faults(offer, "IMP1", "600 @ 0", on(DAY, "14:59"))
    assert "two hours" in faults(offer, "EXP1", "5 @ 999.99", on(DAY, "15:00"))


def test_203_1_2_the_noon_gate_the_window_and_an_extension(offer, people):
    assert "7 days" in faults(offer, "GEN1", WHOLE, on("2025-02-02", "23:59"))
    assert offer("GEN2", "200 @ 1", on("2025-02-03", "00:00"))
    noon = on("2025-02-09", "12:00")
    assert "before noon" in faults(offer, "GEN1", WHOLE, noon)
    extend_gates(
        actor=people.controller, now=noon, date=date_and_he(HOUR)[0], until=on("2025-02-09", "13:00"), reason="Down"
    )
    assert offer("GEN1", WHOLE, noon)


def test_203_3_restatements_and_the_two_hour_rule_keep_every_version(offer):
    offer("GEN1", WHOLE)
    assert offer("GEN1", "100 @ 0 i; 200 @ 45", on(DAY, "14:59"))[0].restates == "price"
    late = on(DAY, "15:00")
    assert "Prices cannot" in faults(offer, "GEN1", WHOLE, late, reason="safety")
    assert "reason" in faults(offer, "GEN1", "150 @ 0 i; 150 @ 45", late)
    assert offer("GEN1", "150 @ 0 i; 150 @ 45", late, reason="constraint")[0].restates == "MW"
    assert (
        offer("GEN1", None, on(DAY, "17:59"), available_mw=120, reason="safety")[0].restates == "available capability"
    )
    assert "over" in faults(offer, "GEN1", None, on(DAY, "18:00"), available_mw=100, reason="safety")
    assert Offer.objects.count() == 4


def test_203_1_8_a_changed_standing_offer_starts_after_the_scheduled_week(offer, people):
    def stand(day, price):
        terms = {"blocks": parse_blocks(f"300 @ {price}"), "ramp_rate": Decimal(5), "start_up_hours": Decimal(0)}
        return str(date_and_he(submit_standing(actor=people.genco, now=on(day), asset=held("GEN1"), **terms).hour)[0])

    assert (stand("2025-02-01", 10), stand("2025-02-03", 20)) == ("2025-02-02", "2025-02-11")
    found = offers_in(range(HOUR, HOUR + 25))
    assert [found[held("GEN1").pk, hour].written for hour in (HOUR, HOUR + 24)] == ["300 @ 10.00", "300 @ 20.00"]
    assert [str(each.facility) for each in missing_offers(date_and_he(HOUR)[0])] == ["GENCO/BAT1", "TRADER/GEN2"]


def test_204_1_dispatch_down_offers(offer):
    offer("GEN1", WHOLE, minimum_stable_mw=100)
    assert "least" in faults(offer, "GEN1", "9 @ -5", service="dds")
    assert "200" in faults(offer, "GEN1", "201 @ -5", service="dds")
    assert "price 5" in faults(offer, "GEN1", "20 @ 5", service="dds")
    assert offer("GEN1", "200 @ -5", on(DAY, "14:00"), service="dds")


def test_a_suspended_participant_and_a_stranger_cannot_submit(offer, people):
    with pytest.raises(Forbidden):
        submit_offer(actor=people.retail, now=EARLY, asset=held("GEN1"), hours=range(HOUR, HOUR + 1))
    Participant.objects.filter(code="GENCO").update(status="suspended")
    assert "suspended" in faults(offer, "GEN1", WHOLE)


def test_offers_by_api_and_by_file(offer, people, api, time_machine):
    time_machine.move_to(EARLY)
    client = api(people.genco.user)
    body = {
        "asset": "GEN1",
        "date": DAY,
        "ramp_rate": "5",
        "start_up_hours": "0",
        "blocks": [{"price": "9", "mw": "300"}],
    }
    made = client.post("/api/v1/offers/", body).json()["results"]
    assert (len(made), made[0]["he"], made[0]["acknowledgement"]) == (24, "01", "OF-000001")
    assert made[0]["blocks"] == [{"price": "9.00", "mw": "300.0000", "flexible": True}]
    assert client.post("/api/v1/offers/", body).json()["results"][0]["id"] == made[0]["id"]

    def send(rows):
        text = "asset,date,he,price,mw,flexible,ramp_rate,start_up_hours\n" + rows
        return client.post(
            "/api/v1/offers/file/", {"file": SimpleUploadedFile("o.csv", text.encode())}, format="multipart"
        )

    good = f"GEN1,{DAY},18,0,100,no,,\nGEN1,{DAY},18,30,200,,,\n"
    assert send(good + f"BAT1,{DAY},18,5,19,,1,0\n").status_code == 400
    assert Offer.objects.count() == 24
    assert send(good).json()["results"][0]["written"] == "100 @ 0.00 inflexible; 200 @ 30.00"
    assert api(people.retail.user).get("/api/v1/offers/").json()["results"] == []


def test_leaving_the_merit_order_by_a_longer_start_up_needs_a_reason(offer):
    offer("GEN1", WHOLE, is_started=False, start_up_hours=1)
    assert "start time" in faults(offer, "GEN1", None, on(DAY, "17:10"), start_up_hours=2)


def test_the_grid_submits_only_the_hours_that_were_edited(offer, people, client, time_machine):
    offer("GEN1", WHOLE, hours=range(HOUR, HOUR + 2))
    time_machine.move_to(EARLY)
    client.force_login(people.genco.user)
    url = f"/offers/grid/?asset=GEN1&date={DAY}"
    shown = client.get(url).context["form"]
    fields = [field for form in (shown, *(each.form for each in shown.hours)) for field in form]
    sent = {name: field.value() or "" for field in fields for name in (field.html_name, field.html_initial_name)}
    edits = {f"{HOUR}-blocks": "300 @ 7", f"{HOUR + 2}-blocks": "300 @ 8", "ramp_rate": "10", "start_up_hours": "0"}
    assert client.post(url, sent | edits).status_code == 302
    stored = Offer.objects.filter(acknowledgement="OF-000002").order_by("hour")
    assert [(each.hour - HOUR, each.written) for each in stored] == [(0, "300 @ 7.00"), (2, "300 @ 8.00")]


def test_the_api_gives_the_offer_that_counts_in_each_hour_to_its_holder_alone(offer, people, api):
    offer("GEN1", WHOLE, hours=range(HOUR, HOUR + 2))
    url = f"/api/v1/offers-in-force/?asset=GEN1&date={DAY}"
    hours = api(people.genco.user).get(url).json()
    offered = {each["he"]: each["offer"]["acknowledgement"] for each in hours if each["offer"]}
    assert (len(hours), offered) == (24, {date_and_he(hour)[1]: "OF-000001" for hour in (HOUR, HOUR + 1)})
    assert api(people.retail.user).get(url).status_code == 400


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({}, "Nothing was changed"),
        ({f"{HOUR}-blocks": "300 @ 7", f"{HOUR + 1}-blocks": "lots"}, "is not a block"),
        ({f"{HOUR}-blocks": "300 @ 7", f"{HOUR + 1}-blocks": "299 @ 7"}, "must equal the maximum"),
    ],
)
def test_the_grid_stores_no_hour_unless_all_are_valid(offer, people, client, time_machine, edits, cause):
    time_machine.move_to(EARLY)
    client.force_login(people.genco.user)
    page = client.post(f"/offers/grid/?asset=GEN1&date={DAY}", {"ramp_rate": "10", "start_up_hours": "0", **edits})
    assert cause in page.text and all(f'value="{typed}"' in page.text for typed in edits.values())
    assert not Offer.objects.exists()
