import shutil

from tests.release.releases import ROOT, assert_none_lost


def migrations(tree):
    return sorted(each.relative_to(tree) for each in tree.glob("**/migrations/[0-9]*.py"))


def edited_migrations(released, current):
    """Return a line for each migration of `released` that `current` lacks, or holds with other text."""
    return [
        f"{path} was {'edited' if (current / path).exists() else 'removed'}"
        for path in migrations(released)
        if not (current / path).exists() or (current / path).read_text() != (released / path).read_text()
    ]


def test_no_released_migration_is_edited(release):
    assert_none_lost(edited_migrations(release, ROOT))


def test_a_planted_edit_and_removal_are_noticed_and_an_addition_is_not(release, tmp_path):
    current = shutil.copytree(release, tmp_path / "current")
    edited, removed, *_ = migrations(release)
    (current / edited).write_text((release / edited).read_text() + "Migration.operations.pop()\n")
    (current / removed).rename((current / removed).with_name("9999_added.py"))
    assert edited_migrations(release, current) == [f"{edited} was edited", f"{removed} was removed"]
