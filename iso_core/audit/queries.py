from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry


def entries(actor: Actor) -> QuerySet[AuditEntry]:
    """The whole trail for staff, and their own organisation's for an administrator; newest first."""
    rows = AuditEntry.objects.select_related("organisation").order_by("-id")
    return actor.visible(rows) if actor.is_staff or actor.has(Role.ADMINISTRATOR) else rows.none()
