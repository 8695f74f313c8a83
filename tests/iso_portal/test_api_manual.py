import re
from pathlib import Path

import pytest

from iso_core.people.tokens import issue_token
from settlement.nsi.models import Instruction
from tests.conftest import on
from tests.market import issue, load_month

MANUAL = (Path(__file__).parents[2] / "docs" / "api.md").read_text()


@pytest.mark.django_db(transaction=True)
def test_the_manual_s_examples_run_and_are_all_strict(live_server, people, load, time_machine, api):
    time_machine.move_to(now := on("2025-03-24"))
    load_month(load)
    issue(now=now)
    _, secret = issue_token(actor=people.retail, now=now, name="Manual", roles=["trading", "settlement"], days=1)
    setting_up, *examples = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    assert len(examples) == 4
    names, answers = {"TOKEN": secret, "BASE": f"{live_server.url}/api/v1"}, []
    exec(setting_up, names)
    names["api"].hooks["response"].append(lambda answer, **_: answers.append(answer))
    exec("\n".join(examples), names)
    assert {answer.headers.get("Preference-Applied") for answer in answers} == {"handling=strict"}
    accepted = api(people.genco.user).post(
        f"/api/v1/net-settlement-instructions/{Instruction.objects.get().number}/accept/"
    )
    assert accepted.json()["status"] == "registered"


def test_the_manual_s_shell_examples_are_strict():
    commands = re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL)
    assert commands
    assert all('-H "Prefer: handling=strict"' in command for command in commands)
