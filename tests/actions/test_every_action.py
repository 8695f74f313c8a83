"""Every declared action, sent as a valid request through its page and its API route by each kind of person."""

from importlib import import_module
from inspect import signature
from pathlib import Path

import pytest

from iso_core.actions.declaring import all_actions
from tests.actions.harness import EXAMPLES, try_action
from tests.conftest import NOW

for module in sorted(Path(__file__).parent.glob("examples/[a-z]*.py")):
    import_module(f"tests.actions.examples.{module.stem}")


def test_every_action_has_an_example():
    assert {action.key for action in all_actions()} == EXAMPLES.keys()


@pytest.mark.slow
@pytest.mark.parametrize("key", sorted(EXAMPLES))
def test_an_action_is_done_for_those_who_may_and_refused_to_all_others(
    key, request, people, time_machine, member, staff, api, monkeypatch
):
    time_machine.move_to(NOW)
    scene = EXAMPLES[key].scene
    ask = scene(*(request.getfixturevalue(name) for name in signature(scene).parameters))
    try_action(key, ask, EXAMPLES[key].may, member=member, staff=staff, api=api, monkeypatch=monkeypatch)
