"""An invented market with six months of history, made through the same operations as real work."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction

from iso_core.accounts.models import Organisation, User
from iso_core.audit.models import AuditEntry
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.loads.models import Load
from iso_core.notices.models import Delivery, Notice, WaitingMail
from iso_portal.demo.cast import PASSWORD, SIGN_INS

__all__ = ["PASSWORD", "SIGN_INS", "is_seeded", "seed_once"]


def is_seeded() -> bool:
    """Return whether this database holds the demo market."""
    return AuditEntry.objects.filter(action="demo.seeded").exists()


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
    stage.play()
    Delivery.objects.update(emailed_at=now)  # nobody is to be mailed six months of invented history
    WaitingMail.objects.all().delete()
    # By their IDs, since PostgreSQL may still take these tables to be empty, and would then join them very slowly.
    old = list(Notice.objects.filter(created_at__lt=now - timedelta(days=7)).values_list("pk", flat=True))
    Delivery.objects.filter(notice__in=old).update(read_at=now)
    record(stage.system, now, "demo.seeded", "Made the demo market")
