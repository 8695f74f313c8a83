from django.http import HttpResponse

from iso_core.accounts.roles import STAFF, Role
from iso_core.audit import queries
from iso_core.audit.tables import AuditFilter, AuditTable
from iso_core.web.access import Request, allow
from iso_core.web.tables import list_page


@allow(*STAFF, Role.ADMINISTRATOR)
def trail(request: Request) -> HttpResponse:
    has_a_part = request.actor.is_staff and not request.actor.has(Role.ISO_AUDITOR)
    part = "You see your own acts, and the part that your roles work on." if has_a_part else ""
    return list_page(
        request,
        AuditTable,
        queries.entries(request.actor),
        title="Audit trail",
        intro=f"Who changed what, and when. Entries cannot be edited or removed. {part}".strip(),
        search=["summary", "actor_name", "organisation__name", "changes"],
        filters=AuditFilter,
        exclude=[] if request.actor.is_staff else ["organisation"],
        empty="Nothing has been changed yet",
    )
