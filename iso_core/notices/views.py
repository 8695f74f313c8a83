from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from iso_core.accounts.queries import principals
from iso_core.actions.bulk.views import selecting
from iso_core.intervals import local_date
from iso_core.notices import actions
from iso_core.notices.models import Notice
from iso_core.notices.operations import mark_read
from iso_core.notices.queries import NOTICES, notices, reader_of
from iso_core.web import columns
from iso_core.web.access import Request
from iso_core.web.components import badge
from iso_core.web.tables import Table, list_page

readers = actions.readers


class NoticeTable(Table):
    row_type, whose, annotated = Notice, NOTICES, ("is_unread",)

    created_at = columns.MomentColumn("Received")
    subject = columns.Column(linkify=lambda record: reverse("notices:detail", args=[record.pk]))
    is_unread = columns.Column("Unread")

    def render_is_unread(self, value: bool) -> str:
        return badge("New", "info") if value else ""


@readers
def inbox(request: Request) -> HttpResponse:
    return list_page(
        request,
        NoticeTable,
        notices(request.actor),
        title="Inbox",
        intro="Notices for your roles. You also hear of them by e-mail, several of one kind together.",
        search=["subject", "body", "reference"],
        selection=selecting("notices", by="pk"),
        empty="No notices",
        template="notices/inbox.html",
    )


@readers
def notice_detail(request: Request, pk: int) -> HttpResponse:
    """Show a notice, or offer the switch to another organisation that it takes to read it."""
    notice = notices(request.actor).filter(pk=pk).first()
    if notice is None:
        return _offer_switch(request, get_object_or_404(Notice, pk=pk))
    mark_read(actor=request.actor, now=request.now, notice_ids=[pk])
    return render(request, "notices/detail.html", {"notice": notice})


def _offer_switch(request: Request, notice: Notice) -> HttpResponse:
    user, day = request.actor.user, local_date(request.now)
    reader = reader_of(notice, user, day) if user else None
    if reader is None:
        raise Http404
    # An agent's user first switches to the agent, because their appointments through each one can differ.
    is_at_agent = reader.agent is not None and reader.agent == request.actor.own_organisation
    appointments = principals(user, day, through=reader.agent).filter(principal=notice.organisation)
    shown = {"reader": reader, "appointment": appointments.first() if is_at_agent else None}
    return render(request, "notices/elsewhere.html", shown)


# Released names
from iso_core.notices.released import read_all as read_all
