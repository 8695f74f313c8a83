from iso_core.loads.models import Load
from settlement.statements.models import Kind
from tests.market import FEBRUARY, NSI_HEADER, issue, load_month, prices, volumes


def test_a_change_splits_into_volume_instruction_and_price_effects_with_its_loads(people, load, api, client):
    load_month(load)
    issue(kind=Kind.PRELIMINARY)
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": 13}))
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,4,,2025-02-01,01,2025-02-01,01\n")
    load("pool-prices", prices(FEBRUARY.hours[:1], "60"))
    price, deal, reading = Load.objects.order_by("-id").values_list("id", flat=True)[:3]
    final = issue()
    system = api(people.retail.user)
    energy, tax, charge = system.get("/api/v1/statements/FS-000002/comparison/?against=PS-000002").json()
    effects = ("difference", "volume_effect", "instruction_effect", "price_effect")
    assert [energy[name] for name in effects] == ["40.00", "150.00", "-200.00", "90.00"]  # 9 × $60 against 10 × $50
    assert [charge[name] for name in effects] == ["1.50", "1.50", "0.00", "0.00"]
    assert (tax["code"], tax["difference"]) == ("gst_on_charges", "2.08")
    assert [hour["cause"] for hour in energy["hours"]] == [
        f"reading from load {reading}; NSI-000001 from load {deal}; price from load {price}"
    ]
    assert system.get("/api/v1/statements/FS-000002/comparison/?against=PS-000001").status_code == 404
    for user, url in (
        (people.retail.user, "/statements/FS-000002/changes/"),
        (people.auditor.user, f"/runs/{final.run_id}/changes/"),
    ):
        client.force_login(user)
        assert "$150.00" in client.get(url).text
