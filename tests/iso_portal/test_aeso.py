import pytest
from gridstatus import AESO

from tests.market import ASSETS, EXAMPLES

DAY = "?startDate=2021-11-07"


@pytest.mark.django_db(transaction=True)
def test_gridstatus_reads_prices_and_assets_by_changing_only_its_base_address(live_server, load):
    load("assets", ASSETS)
    load("smp", EXAMPLES / "fall-back-day" / "smp.csv")
    client = AESO(api_key="not needed")
    client.base_url = f"{live_server.url}/public"
    prices = client.get_pool_price("2021-11-07")
    assert (len(prices), prices["Pool Price"].iloc[-1]) == (25, 36.73)  # 27 minutes at $81.62 and 33 at nothing
    minutes = client.get_system_marginal_price("2021-11-07")["System Marginal Price"]
    assert (len(minutes), minutes.iloc[120]) == (1500, 240.47)  # the first minute of HE 02*
    assert client.get_asset_list(asset_id="TRD+")[["Asset Type", "Pool Participant ID"]].values.tolist() == [
        ["SINK", "TRADER"]
    ]


def test_the_reports_download_in_their_own_layouts_and_load_back(client, load):
    source = EXAMPLES / "fall-back-day" / "smp.csv"
    load("smp", source)
    smp, pool = (client.get(f"/public/reports/{name}.csv{DAY}").text for name in ("smp", "pool-price"))
    assert smp.splitlines()[1:] == source.read_text().splitlines()
    for kind, text in (("smp", smp), ("pool-prices", pool)):
        outcome = load(kind, text)
        assert (outcome.unchanged, outcome.changes_something) == (25, False)
    assert client.get("/public/reports/smp.csv?startDate=yesterday").status_code == 400


@pytest.mark.parametrize("url", [f"/public/reports/smp.csv{DAY}&", "/public/assetlist-api/v1/assetlist?"])
def test_an_unknown_parameter_is_named_or_refused(client, db, url):
    lenient, strict = (client.get(f"{url}colour=red", headers={"Prefer": each}) for each in ("", "handling=strict"))
    assert (lenient.status_code, lenient["Unknown-Fields"]) == (200, "?colour")
    assert (strict.status_code, list(strict.json()["return"]["errors"])) == (400, ["?colour"])


@pytest.mark.parametrize(
    ("query", "status"),
    [
        ("operating_status=running", 400),
        ("asset_type=SINK,generator", 400),
        ("asset_type=SINK&asset_type=SOURCE", 400),
        ("operating_status=Active,RETIRED&asset_type=all", 200),
    ],
)
def test_the_asset_list_refuses_a_filter_that_it_cannot_read(client, db, query, status):
    assert client.get(f"/public/assetlist-api/v1/assetlist?{query}").status_code == status
