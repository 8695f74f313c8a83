from iso_core.rates.catalogue import RATES
from tests.conftest import on

HEADER = "name,effective_from,value\n"


def test_the_api_gives_each_rates_value_on_a_day_and_its_steps(client, load):
    load("rates", f"{HEADER}gst_percent,2030-07-01,6\n")

    def rates(day):
        return {each["name"]: each for each in client.get("/api/v1/public/rates/", {"date": day}).json()}

    before, after = rates("2030-06-30"), rates("2030-07-01")
    assert (before["gst_percent"]["value"], after["gst_percent"]["value"]) == ("5.000000", "6.000000")
    assert after["gst_percent"]["steps"] == [{"effective_date": "2030-07-01", "value": "6.000000"}]
    assert after["prime_percent"]["value"] is None
    assert client.get("/api/v1/public/rates/?date=soon").json()["error"]["details"]


def test_the_page_shows_a_quarterly_value_as_past_once_its_quarter_ends(client, load, time_machine):
    name = next(each.name for each in RATES.values() if each.months == 3)
    load("rates", f"{HEADER}{name},2030-01-01,1\n")

    def statuses(day):
        time_machine.move_to(on(day))
        rows = client.get("/public/rates/", {"q": name}).context["listing"].table.rows
        return [row.record.status for row in rows if row.record.rate.name == name]

    assert statuses("2030-03-31") == ["In force"]
    assert statuses("2030-04-01") == ["Past", "Not set"]
