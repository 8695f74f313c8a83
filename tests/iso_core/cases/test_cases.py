from smtplib import SMTPServerDisconnected
from unittest.mock import patch

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases import attachments
from iso_core.cases.doors import offered_openings
from iso_core.cases.operations import assign, post_message
from iso_core.deadlines.operations import watch_deadlines
from iso_core.errors import Refusal
from iso_core.notices.models import Delivery
from iso_core.notices.operations import send_emails
from iso_core.notices.queries import notices
from registration.waivers.operations import request_waiver
from tests.conftest import on
from tests.registration.waivers.test_operations import NOW, REQUEST


@pytest.fixture
def case(people):
    return request_waiver(actor=people.genco, now=NOW, **REQUEST | {"facility": "Plant\r\nBcc: x@example.com"})


def test_a_document_is_served_only_to_those_who_may_see_it(people, case, client):
    shared, internal = (
        post_message(
            actor=people.compliance, now=NOW, case=case, documents=[ContentFile(b"%PDF-1", "a.pdf")], internal=flag
        ).attachments.get()
        for flag in (False, True)
    )
    expected = {
        "genco": (200, 404),
        "retail": (404, 404),
        "compliance": (200, 200),
        "auditor": (200, 200),
        "credit": (404, 404),
    }
    for who, statuses in expected.items():
        client.force_login(getattr(people, who).user)
        assert tuple(client.get(each.get_absolute_url()).status_code for each in (shared, internal)) == statuses, who


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [(b"x", "a.html", "not a type"), (b"<p>", "a.pdf", "not really"), (b"x" * 11, "a.txt", "too large")],
)
def test_a_bad_attachment_is_refused_whole(people, case, monkeypatch, content, name, cause):
    monkeypatch.setattr(attachments, "MAX_BYTES", 10)
    with pytest.raises(Refusal, match=cause):
        post_message(actor=people.genco, now=NOW, case=case, note="See", documents=[ContentFile(content, name)])
    assert case.events.count() == 1


def test_the_assignee_is_reminded_and_the_whole_team_hears_of_a_miss_once(people, case, staff):
    colleague = Actor.of(staff(Role.ISO_COMPLIANCE))
    assign(actor=people.compliance, now=NOW, case=case, assignee=colleague.user)
    for day in ("2026-03-11", "2026-03-12", "2026-03-13", "2026-03-17", "2026-03-18"):  # due on the 16th
        watch_deadlines(now=on(day))
    sent = Delivery.objects.filter(notice__event__startswith="deadline").values_list(
        "notice__event", "user", "notice__created_at"
    )
    assert sorted(sent) == [
        ("deadline.missed", people.compliance.user.pk, on("2026-03-17")),
        ("deadline.missed", colleague.user.pk, on("2026-03-17")),
        ("deadline.near", colleague.user.pk, on("2026-03-12")),
    ]
    assert not notices(people.retail).exists()


def test_mail_waits_while_its_server_is_down_and_keeps_text_out_of_its_headers(people, case, mailoutbox):
    with (
        patch("django.core.mail.EmailMessage.send", side_effect=SMTPServerDisconnected),
        pytest.raises(SMTPServerDisconnected),
    ):
        send_emails(now=NOW)
    send_emails(now=NOW)
    send_emails(now=NOW)
    (mail,) = mailoutbox
    assert (mail.recipients(), mail.message()["Bcc"]) == ([people.compliance.user.email], None)


def test_the_openings_ask_once_whether_the_organisation_is_registered(people, member, organisation):
    def offered(actor):
        return {each.name for _, each in offered_openings(actor)} & {"application", "details", "agent"}

    with CaptureQueriesContext(connection) as queries:
        assert offered(people.genco) == {"details", "agent"}
    assert sum('FROM "participants_participant"' in each["sql"] for each in queries) == 1
    assert offered(Actor.of(member(organisation, Role.ADMINISTRATOR))) == {"application"}
    assert offered(people.registration) == set()


def test_only_staff_are_offered_an_internal_note_after_an_empty_message(people, case, client):
    for actor, is_offered in ((people.genco, False), (people.compliance, True)):
        client.force_login(actor.user)
        page = client.post(f"/cases/{case}/message/", {"note": ""}).text
        assert "Write a message" in page
        assert ('name="internal"' in page) == is_offered
