from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.notices.operations import mark_read
from iso_core.notices.queries import notices
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.components import badge
from iso_core.web.forms import button_action
from iso_core.web.tables import Table, list_page

readers = allow(*STAFF, *MEMBERS)


class NoticeTable(Table):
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


@readers
def read_all(request: Request) -> HttpResponse:
    return button_action(request, partial(mark_read, actor=request.actor, now=request.now), back="notices:inbox")
