from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import STAFF
from iso_core.accounts.whose import Whose
from iso_core.jobs.models import Job

JOBS = Whose(staff=STAFF, people=("user",))


def jobs(actor: Actor) -> QuerySet[Job]:
    """Return, newest first, every job for staff. Anyone else gets those that they started as they are acting now."""
    rows = JOBS.visible(actor, Job.objects.order_by("-id"))
    if actor.is_staff:
        return rows
    return rows.filter(organisation=actor.organisation, agent=actor.agent) if actor.roles else rows.none()
