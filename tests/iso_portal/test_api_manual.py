import re
from decimal import Decimal
from pathlib import Path

import pytest
import requests

from iso_core.people.tokens import issue_token
from settlement.nsi.models import Instruction
from tests.conftest import on
from tests.market import issue, load_month


@pytest.mark.django_db(transaction=True)
def test_the_manual_s_examples_run(live_server, people, load, time_machine, api):
    time_machine.move_to(now := on("2025-03-24"))
    load_month(load)
    issue(now=now)
    session = requests.Session()
    _, secret = issue_token(actor=people.retail, now=now, name="Manual", roles=["trading", "settlement"], days=1)
    session.headers["Authorization"] = f"Bearer {secret}"
    examples = re.findall(
        r"```python\n(.*?)```", (Path(__file__).parents[2] / "docs" / "api.md").read_text(), re.DOTALL
    )
    assert len(examples) == 3
    exec("\n".join(examples), {"api": session, "BASE": f"{live_server.url}/api/v1", "Decimal": Decimal})
    accepted = api(people.genco.user).post(
        f"/api/v1/net-settlement-instructions/{Instruction.objects.get().number}/accept/"
    )
    assert accepted.json()["status"] == "registered"
