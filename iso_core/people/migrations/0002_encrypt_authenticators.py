from django.contrib.sessions.backends.db import SessionStore
from django.core import signing
from django.db import migrations

from iso_core import encryption


def _rewrite(apps, rewrite):  # type: ignore[no-untyped-def]
    for each in apps.get_model("mfa", "Authenticator").objects.all():
        each.data |= {name: rewrite(each.data[name]) for name in ("secret", "seed") if name in each.data}
        each.save(update_fields=["data"])


def encrypt(apps, schema_editor):  # type: ignore[no-untyped-def]
    _rewrite(apps, encryption.reencrypt)
    # The session in which an app was set up has a copy of its secret.
    store = SessionStore()
    for session in apps.get_model("sessions", "Session").objects.iterator():
        try:
            held = signing.loads(session.session_data, salt=store.key_salt)
        except signing.BadSignature:  # it is from another home
            continue
        if held.pop("mfa.totp.secret", None):
            session.session_data = store.encode(held)
            session.save()


def decrypt(apps, schema_editor):  # type: ignore[no-untyped-def]
    _rewrite(apps, encryption.decrypt)


class Migration(migrations.Migration):
    dependencies = [("people", "0001_initial"), ("mfa", "0003_authenticator_type_uniq"), ("sessions", "0001_initial")]
    operations = [migrations.RunPython(encrypt, decrypt)]
