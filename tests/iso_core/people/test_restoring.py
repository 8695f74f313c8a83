import pytest

SET_UP = """
from allauth.mfa.totp.internal.auth import TOTP
from iso_core.accounts.models import User
TOTP.activate(User.objects.create(email="pat@example.com", roles=["iso_auditor"]), "JBSWY3DPEHPK3PXP")
"""


@pytest.mark.slow
def test_a_restore_into_a_new_home_asks_for_the_old_key_and_rekey_takes_it(portal, tmp_path):
    portal("shell", "--no-imports", "--command", SET_UP, SECRET_KEY="the old key")
    assert "not their key" in portal("backup", "backup.zip", SECRET_KEY="the old key").stderr
    new = {"ISO_PORTAL_HOME": str(tmp_path / "new"), "SECRET_KEY": "the new key"}
    restored = portal("restore", "backup.zip", **new)
    assert (restored.returncode, "cannot read 1 of the stored secrets" in restored.stderr) == (0, True)
    assert "Encrypted 1 secret" in portal("rekey", SECRET_KEY_FALLBACKS="the old key", **new).stdout
