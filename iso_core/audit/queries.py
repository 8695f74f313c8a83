from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.audit.models import AuditEntry
from iso_core.audit.readers import READERS, entries_named, private_entries

ENTRIES = owned_by("organisation", scopes=[Role.ADMINISTRATOR])


def entries(actor: Actor) -> QuerySet[AuditEntry]:
    """Return the actor's part of the trail, newest first.

    The auditor reads all of it, other staff what their roles work on, and an administrator their organisation's.
    """
    rows = ENTRIES.visible(actor, AuditEntry.objects.select_related("organisation").order_by("-id"))
    if actor.has(Role.ISO_AUDITOR):
        return rows
    is_own_act = Q(user=actor.user) if actor.user else Q(pk__in=[])
    if actor.is_staff:
        is_its_part = entries_named(name for name, readers in READERS.items() if actor.has(*readers.staff))
        return rows.filter(is_own_act | Q(is_its_part, *(~each for each in private_entries())))
    if actor.has(Role.ADMINISTRATOR):
        internal = {name for name, each in READERS.items() if each.is_internal}
        # Their own acts may date from when they were ISO staff.
        return rows.filter(is_own_act | entries_named(READERS.keys() - internal)).exclude(entries_named(internal))
    return rows.none()
