"""Each release's own code makes a database, a backup and basis files, and today's code opens them."""

import json
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from tests.release.releases import ROOT, assert_none_lost, output_of, run_in

pytestmark = pytest.mark.slow


def iso_portal(tree, home, *arguments):
    return run_in(tree, home, "-c", "from iso_portal.cli import main; main()", *arguments)


def in_site(tree, home, step, folder):
    call = f"import runpy; runpy.run_path({str(Path(__file__).with_name('in_site.py'))!r})[{step!r}]({str(folder)!r})"
    return output_of(iso_portal(tree, home, "shell", "--no-imports", "--command", call))


@pytest.fixture(scope="session")
def made(release, tmp_path_factory):
    """Return a folder with the release's home, its backup, its basis files and a note of what it stored."""
    folder = tmp_path_factory.mktemp("made")
    in_site(release, folder / "home", "fill", folder)
    output_of(iso_portal(release, folder / "home", "backup", folder / "backup.zip"))
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def home(tmp_path):
    yield tmp_path / "home"
    shutil.rmtree(tmp_path / "home", ignore_errors=True)


def losses(home, made):
    audit = iso_portal(ROOT, home, "audit")
    found = in_site(ROOT, home, "print_losses", made).splitlines()
    count = json.loads((made / "stored.json").read_text())["statements"]
    if audit.stdout != f"Recomputed {count:,} statements. Every one agrees, and the ledger balances.\n":
        found.append(f"The audit says: {audit.stdout}{audit.stderr}")
    return found


def test_a_released_database_migrates_whole_and_audits(made, home):
    shutil.copytree(made / "home", home)
    output_of(iso_portal(ROOT, home, "migrate"))
    assert_none_lost(losses(home, made))


def test_a_released_backup_restores_whole_and_audits(made, home):
    output_of(iso_portal(ROOT, home, "restore", made / "backup.zip"))
    assert_none_lost(losses(home, made))


def test_a_planted_loss_of_a_row_a_file_a_token_and_a_password_is_noticed(release, made, home):
    shutil.copytree(made / "home", home)
    in_site(release, home, "damage", made)
    *found, audit = losses(home, made)
    assert found == [
        "notices_delivery lost 1 of its rows",
        "The media folder lost 1 of its files",
        "The token no longer reads its statements",
        "The password no longer signs in",
    ]
    assert "is missing" in audit


@pytest.mark.parametrize("participant", ["JACK", "MAKE"])
def test_a_released_basis_file_verifies_until_a_cent_is_changed(made, home, tmp_path, participant):
    file = made / f"{participant}.basis.json"
    assert "agrees" in output_of(iso_portal(ROOT, home, "verify", file))
    basis = json.loads(file.read_text())
    basis["total"] = str(Decimal(basis["total"]) + Decimal("0.01"))
    (tmp_path / "changed.json").write_text(json.dumps(basis))
    assert "differs in 1 amount" in iso_portal(ROOT, home, "verify", tmp_path / "changed.json").stderr
