from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from iso_core.notices import actions
from iso_core.notices.models import Notice
from iso_core.notices.operations import mark_read
from iso_core.notices.queries import NOTICES, notices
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
        intro="Notices for your roles. Each is also sent to you by e-mail.",
        search=["subject", "body", "reference"],
        empty="No notices",
        template="notices/inbox.html",
    )


@readers
def notice_detail(request: Request, pk: int) -> HttpResponse:
    notice = get_object_or_404(notices(request.actor), pk=pk)
    mark_read(actor=request.actor, now=request.now, notice_ids=[pk])
    return render(request, "notices/detail.html", {"notice": notice})


# Released names
from iso_core.notices.released import read_all as read_all
