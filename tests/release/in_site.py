"""Steps that run inside `iso-portal shell`, on a release's code or today's. They use only released names."""

import hashlib
import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import time_machine
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client, override_settings
from django.utils import timezone

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import User
from iso_core.accounts.operations import create_user, issue_token
from iso_core.cases.models import Case
from iso_core.cases.operations import may_write, post_message
from iso_portal.demo import seed_once
from settlement.statements.documents.basis import as_basis
from settlement.statements.models import Statement

NOW = datetime(2026, 12, 18, 18, tzinfo=UTC)
EMAIL, PASSWORD, ROLES = "keeper@example.com", "a password from the release", ["administrator"]


@time_machine.travel(NOW)
@override_settings(DEMO=True)
def fill(folder):
    """Make the demo, an attachment and a user with a token, and note in `folder` what was stored."""
    seed_once(NOW)
    now, organisation = timezone.now(), User.objects.get(email="generator@demo.example").organisation
    person = {"email": EMAIL, "name": "Kim Keeper", "password": PASSWORD, "roles": ROLES}
    actor = Actor.of(create_user(actor=Actor.system("Test"), now=now, organisation=organisation, **person))
    _, token = issue_token(actor=actor, now=now, name="Kept", roles=ROLES, days=30)
    case = next(each for each in Case.objects.filter(organisation=organisation) if may_write(actor, each))
    post_message(actor=actor, now=now, case=case, documents=[SimpleUploadedFile("meter.pdf", b"%PDF-1.4 Invented")])
    for code in ("JACK", "MAKE"):
        statement = Statement.objects.filter(participant_code=code, issue__kind="final").latest("pk")
        Path(folder, f"{code}.basis.json").write_bytes(as_basis(statement))
    stored = {"token": token, "statements": Statement.objects.count(), "rows": _rows(), "files": _files()}
    Path(folder, "stored.json").write_text(json.dumps(stored))


@time_machine.travel(NOW + timedelta(days=1))
@override_settings(ALLOWED_HOSTS=["testserver"])
def print_losses(folder):
    """Print a line for each thing that `fill` stored and that is gone or no longer works."""
    stored, rows, files = json.loads(Path(folder, "stored.json").read_text()), _rows(), _files()
    for table, keys in stored["rows"].items():
        if lost := set(keys) - set(rows.get(table, ())):
            print(f"{table} lost {len(lost)} of its rows")
    if lost := stored["files"].items() - files.items():
        print(f"The media folder lost {len(lost)} of its files")
    answer = Client(headers={"Authorization": f"Bearer {stored['token']}"}).get("/api/v1/statements/")
    if answer.status_code != 200 or not answer.json()["results"]:
        print("The token no longer reads its statements")
    browser = Client()
    browser.post("/accounts/login/", {"login": EMAIL, "password": PASSWORD})
    if browser.get("/statements/").status_code != 200:
        print("The password no longer signs in")


def damage(folder):
    """Plant one loss of each kind."""
    with connection.cursor() as cursor:
        cursor.execute("""
            SET session_replication_role = replica;
            DELETE FROM notices_delivery WHERE id = (SELECT min(id) FROM notices_delivery);
            UPDATE accounts_token SET digest = reverse(digest);
            UPDATE accounts_user SET password = '!';
        """)
    next(Path(settings.MEDIA_ROOT, "attachments").iterdir()).unlink()


def _rows():
    """Return each table's primary keys. A count would let a new row hide a lost one."""
    found = {}
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names(cursor):
            columns = connection.introspection.get_primary_key_columns(cursor, table)
            cursor.execute(f"SELECT ROW({', '.join(map(connection.ops.quote_name, columns))})::text FROM {table}")
            found[table] = [key for (key,) in cursor.fetchall()]
    return found


def _files():
    media = Path(settings.MEDIA_ROOT)
    files = filter(Path.is_file, media.rglob("*"))
    return {str(each.relative_to(media)): hashlib.sha256(each.read_bytes()).hexdigest() for each in files}
