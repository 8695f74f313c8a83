"""An invented market with six months of history, made through the same operations as real work."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import connection, transaction

from iso_core.accounts.models import Organisation, User
from iso_core.audit.models import AuditEntry
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.loads.models import Load
from iso_core.notices.models import Delivery, WaitingMail
from iso_portal.demo.cast import PASSWORD, SIGN_INS

__all__ = ["PASSWORD", "SIGN_INS", "is_seeded", "seed_once"]


def is_seeded() -> bool:
    """Return whether this database holds the demo market."""
    return AuditEntry.objects.filter(action="demo.seeded").exists()


def count_rows() -> None:
    """Have PostgreSQL count what this transaction has stored.

    After a rollback it takes the tables to be empty until then, and can spend minutes on one join of them.
    """
    with connection.cursor() as cursor:
        cursor.execute(f"ANALYZE {', '.join(connection.introspection.table_names(cursor))}")


@transaction.atomic
def seed_once(now: datetime) -> None:
    """Play every story up to `now`, unless that has been done. Refuses a database that holds anything else."""
    from iso_portal.demo.stage import Stage  # the sign-in page imports this package, and needs none of the stories
    from iso_portal.demo.stories import STORIES

    if not settings.DEMO:
        raise Refusal("The demo's accounts have a published password, so they are made only by `iso-portal demo`.")
    lock("demo")
    if is_seeded():
        return
    if Organisation.objects.exists() or User.objects.exists() or Load.objects.exists():
        raise Refusal("This database already holds data that is not the demo's. Give the demo a database of its own.")
    stage = Stage(now)
    for story in STORIES:
        story(stage)
    stage.at(stage.opening, lambda _: count_rows())
    stage.play()
    count_rows()
    Delivery.objects.update(emailed_at=now)  # nobody is to be mailed six months of invented history
    WaitingMail.objects.all().delete()
    Delivery.objects.filter(notice__created_at__lt=now - timedelta(days=7)).update(read_at=now)
    record(stage.system, now, "demo.seeded", "Made the demo market")
