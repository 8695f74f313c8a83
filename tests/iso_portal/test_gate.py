from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from iso_core.accounts.roles import Role
from markets.offers.models import Offer
from settlement.nsi.models import Instruction
from tests.conftest import on
from tests.market import ASSET_HEADER, organisation_of

CLIENTS, DAY = 50, "2025-02-10"


@pytest.mark.django_db(transaction=True)
def test_fifty_clients_at_the_noon_gate_each_sending_twice_lose_and_double_nothing(
    people, load, member, api, time_machine
):
    time_machine.move_to(on("2025-02-09", "11:59"), tick=False)
    codes = [f"G{n:02}" for n in range(CLIENTS)]
    load(
        "assets", "\n".join([ASSET_HEADER, *(f"Plant,{c},Source,Active,Example {c} Ltd.,{c},generator" for c in codes)])
    )
    load("facilities", "\n".join(["asset,maximum_mw,technology", *(f"{c},100,thermal" for c in codes)]))
    clients, gate = {c: api(member(organisation_of(c), Role.TRADING)) for c in codes}, Barrier(CLIENTS)

    def submit(code):
        offer = {
            "asset": code,
            "date": DAY,
            "ramp_rate": "5",
            "start_up_hours": "0",
            "blocks": [{"price": code[1:], "mw": "100"}],
        }
        deal = {"name": "Day", "seller": code, "source_asset": code, "buyer": "RETAIL", "sink_asset": "LOAD1"}
        deal |= {"mwh": "5", "start_date": DAY, "start_he": "01", "end_date": DAY, "end_he": "24"}
        gate.wait()
        try:
            return [
                clients[code].post(f"/api/v1/{route}/", body, headers={"Idempotency-Key": route}).status_code
                for route, body in [("offers", offer), ("net-settlement-instructions", deal)] * 2
            ]
        finally:
            connection.close()

    with ThreadPoolExecutor(CLIENTS) as pool:
        assert list(pool.map(submit, codes)) == [[201] * 4] * CLIENTS
    assert sorted(
        (each.holding.asset.code, each.blocks[0].price) for each in Offer.objects.select_related("holding__asset")
    ) == [(code, int(code[1:])) for code in codes for _ in range(24)]
    numbers = range(1, CLIENTS + 1)
    assert set(Offer.objects.values_list("acknowledgement", flat=True)) == {f"OF-{n:06}" for n in numbers}
    assert sorted(Instruction.objects.values_list("number", flat=True)) == [f"NSI-{n:06}" for n in numbers]
