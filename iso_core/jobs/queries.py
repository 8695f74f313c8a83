from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.jobs.models import Job


def jobs(actor: Actor) -> QuerySet[Job]:
    """Every job for staff, and their own for anyone else; newest first."""
    rows = Job.objects.order_by("-id")
    if actor.is_staff:
        return rows
    return rows.filter(user=actor.user) if actor.user else rows.none()
