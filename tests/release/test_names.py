import sys
from textwrap import dedent

import pytest

from tests.release.names import failing_imports, lost_names, read_modules
from tests.release.releases import PACKAGES, ROOT, assert_none_lost, unpack

BILLS = dedent("""
    from dataclasses import dataclass
    from decimal import Decimal as Decimal
    from typing import NamedTuple

    __all__ = ["total", "Decimal"]
    RATE = 5

    def total(lines, places=2): ...

    @dataclass
    class Bill:
        payer: str
        amount: int = 0

        def pay(self): ...

    class Line(NamedTuple):
        code: str
        cents: int
""")
ALIASES = "".join(f"from shop.new import {name} as {name}\n" for name in ("Decimal", "RATE", "total", "Bill", "Line"))


@pytest.fixture(scope="session")
def released(release):
    return read_modules(release, PACKAGES)


def test_every_released_name_and_signature_is_kept(released):
    assert "issue_token" in released["iso_core.accounts.operations"].members
    assert_none_lost(lost_names(released, read_modules(ROOT, PACKAGES)))


def test_every_released_name_imports(released):
    assert_none_lost(failing_imports(released))


def test_a_release_that_git_lacks_fails_and_does_not_skip(tmp_path):
    with pytest.raises(pytest.fail.Exception, match="Use a full clone"):
        unpack("0" * 40, tmp_path)


def shop(folder, **modules):
    (folder / "shop").mkdir(parents=True)
    for name, source in {"__init__": "", **modules}.items():
        (folder / "shop" / f"{name}.py").write_text(source)
    return read_modules(folder, ["shop"])


@pytest.mark.parametrize("is_moved", [False, True], ids=["in place", "moved"])
@pytest.mark.parametrize(
    ("before", "after", "noticed"),
    [
        ("def pay(", "def settle(", "Bill.pay: Public object was removed"),
        ("def total(lines, places=2): ...", "total = sum", "total: Kind was changed from function to attribute"),
        ("lines, places=2", "lines", "total(places): Parameter was removed"),
        ("lines, places=2", "lines, places", "total(places): Parameter is now required"),
        ("lines, places=2", "lines, places=3", "total(places): Parameter default was changed"),
        ("payer: str", "payer: str\n    due: int", "Bill.__init__(due): Parameter was added as required"),
        ("@dataclass", "@dataclass(kw_only=True)", "Bill.__init__(payer): Parameter kind was changed"),
        ("code: str\n    cents: int", "cents: int\n    code: str", "Line.__init__(code): Positional parameter was"),
    ],
)
def test_a_planted_change_of_signature_is_noticed(tmp_path, before, after, noticed, is_moved):
    changed = BILLS.replace(before, after)
    current = shop(tmp_path / "new", **({"bills": ALIASES, "new": changed} if is_moved else {"bills": changed}))
    assert noticed in "\n".join(lost_names(shop(tmp_path / "old", bills=BILLS), current))


def test_a_removed_module_constant_and_alias_are_noticed(tmp_path):
    released = shop(tmp_path / "old", bills=BILLS, taxes="from decimal import Decimal as Decimal", fees="")
    assert lost_names(released, shop(tmp_path / "new", bills=BILLS.replace("RATE = 5", ""), taxes="")) == [
        "shop.bills.RATE: Public object was removed",
        "shop.fees: Public module was removed",
        "shop.taxes.Decimal: Public object was removed",
    ]


def test_a_move_a_new_value_and_a_new_option_lose_nothing(tmp_path):
    changed = BILLS.replace("RATE = 5", "RATE = 6").replace("places=2", "places=2, *, tax=0")
    assert lost_names(shop(tmp_path / "old", bills=BILLS), shop(tmp_path / "new", bills=ALIASES, new=changed)) == []


def test_a_name_that_only_a_static_tool_can_see_is_noticed(tmp_path, monkeypatch):
    released = shop(tmp_path / "old", bills="RATE = 5")
    hidden = "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    from shop.new import RATE as RATE"
    assert lost_names(released, shop(tmp_path / "new", bills=hidden, new="RATE = 5")) == []
    monkeypatch.syspath_prepend(tmp_path / "new")
    failures = failing_imports(released)
    del sys.modules["shop"], sys.modules["shop.bills"]
    assert [each.partition(" ")[0] for each in failures] == ["shop.bills:RATE"]
