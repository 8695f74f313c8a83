from django.http import HttpResponse

from iso_core.accounts.roles import STAFF, Role
from iso_core.audit import queries
from iso_core.audit.tables import AuditFilter, AuditTable
from iso_core.web.access import Request, allow
from iso_core.web.tables import list_page


@allow(*STAFF, Role.ADMINISTRATOR)
def trail(request: Request) -> HttpResponse:
    return list_page(
        request,
        AuditTable,
        queries.entries(request.actor),
        title="Audit trail",
        intro="Who changed what, and when. Entries cannot be edited or removed.",
        search=["summary", "actor_name", "organisation__name", "changes"],
        filters=AuditFilter,
        exclude=[] if request.actor.is_staff else ["organisation"],
        empty="Nothing has been changed yet",
    )
