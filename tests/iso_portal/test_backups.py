import zipfile

from tests.market import EXAMPLES


def test_an_earlier_commit_s_database_is_migrated_audited_backed_up_and_restored_with_its_documents(portal, tmp_path):
    first, second = ({"ISO_PORTAL_HOME": str(tmp_path / name)} for name in ("first", "second"))
    assert portal("restore", EXAMPLES / "earlier-backup.zip", **first).returncode == 0
    assert portal("backup", "now.zip", **first).stdout == "Backed up the database and 1 file to now.zip.\n"
    assert portal("restore", "now.zip", **second).returncode == 0
    audited = portal("audit", **second)
    assert (audited.stdout, audited.stderr) == (
        "Recomputed 12 statements. Every one agrees, and the ledger balances.\n",
        "",
    )
    (document,) = filter(lambda each: each.is_file(), (tmp_path / "second" / "media").rglob("*"))
    assert document.read_bytes() == b"%PDF-1.4 An invented meter report"
    document.unlink()
    assert "meter.pdf on DS-000001 is missing" in portal("audit", **second).stderr


def test_restore_refuses_a_database_in_use_and_a_damaged_file(portal, tmp_path):
    assert "This database is in use" in portal("restore", EXAMPLES / "earlier-backup.zip").stderr
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("notes.txt", "")
    refused = portal("restore", "other.zip", ISO_PORTAL_HOME=str(tmp_path / "new"))
    assert (refused.returncode, "is not a whole backup" in refused.stderr) == (1, True)
