from django.http import HttpResponse

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.actions.bulk.views import selecting
from iso_core.deadlines import queries
from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.components import badge
from iso_core.web.tables import Table, list_page

_PARTIES = ("organisation", "concerns")


class DeadlineTable(Table):
    row_type, whose = Deadline, queries.DEADLINES

    due_at = columns.MomentColumn("Due")
    status = columns.Column(empty_values=(), orderable=False)
    title = columns.LinkColumn("What", css="phrase")
    subject = columns.Column("Reference", css="wide-only nowrap")
    organisation = columns.OrganisationColumn(
        accessor="party", order_by=("organisation__name", "concerns__name"), css="phrase"
    )
    owed_by = columns.Column(orderable=False)
    rule = columns.Column(default="Service target", css="wide-only nowrap")
    assignee = columns.Column("Assigned to", order_by="assignee__name", css="wide-only")

    def render_status(self, record: Deadline) -> str:
        return badge(record.status_at(self.request.now))


@allow(*STAFF, *MEMBERS)
def queue(request: Request) -> HttpResponse:
    """Show the deadlines of the chosen view, which by default is what waits for the actor's roles."""
    actor, view = request.actor, request.GET.get("view", "")
    views = {
        "": queries.work_queue(actor),
        "mine": queries.work_queue(actor).filter(assignee=actor.user),
        "all": queries.deadlines(actor).filter(closed_at=None),
        "past": queries.deadlines(actor).exclude(closed_at=None).order_by("-due_at"),
    }
    if view not in views:
        raise Refusal("The work queue has no such view. Leave it out, or choose mine, all or past.", code="bad_view")
    return list_page(
        request,
        DeadlineTable,
        views[view],
        title="Work queue",
        intro="What is owed and by when, soonest first.",
        search=[
            "title",
            "subject",
            *(f"{each}__{field}" for each in _PARTIES for field in ("name", "participant__code")),
        ],
        exclude=[
            *([] if actor.is_staff else ["organisation", "assignee"]),
            *([] if view in ("all", "past") else ["owed_by"]),
        ],
        selection=None if view == "past" else selecting("cases", "proposals", by="subject"),
        empty="Nothing is waiting",
        template="deadlines/queue.html",
    )
