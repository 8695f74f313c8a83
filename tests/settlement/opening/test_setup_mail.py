"""The stored mail server, against a small SMTP server on loopback."""

import socket
import ssl

import pytest
from django.core.mail import send_mail
from django.core.management import call_command

from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry
from iso_core.errors import Refusal
from iso_core.installation.mail import explain_failure
from iso_core.installation.models import Installation
from iso_core.notices.mail import send_or_keep
from iso_core.notices.models import WaitingMail
from settlement.opening.setup.mail_server import forget_mail_server, send_test_message, set_mail_server
from tests.conftest import NOW, SYSTEM
from tests.settlement.opening.setting_up import SERVER
from tests.settlement.opening.smtp import SECRET


@pytest.fixture
def server(mail_server):
    return mail_server


def use(server, **changes):
    given = {**SERVER, "host": "127.0.0.1", "port": server.server_address[1], "username": "pool", "password": SECRET}
    return set_mail_server(actor=SYSTEM, now=NOW, **given | changes)


def failure():
    return send_test_message(actor=SYSTEM, now=NOW, address="me@example.com").mail_failure


def test_all_mail_goes_through_the_stored_server_until_it_is_forgotten(server, tmp_path):
    use(server)
    send_mail("First", "Body", None, ["me@example.com"])
    forget_mail_server(actor=SYSTEM, now=NOW)
    send_mail("Second", "Body", None, ["me@example.com"])
    (sent,), (written,) = server.messages, (tmp_path / "mail").iterdir()
    assert "Subject: First" in sent and "From: The Pool <pool@example.com>" in sent
    assert "Subject: Second" in written.read_text() and "pool@example.com" not in written.read_text()
    with pytest.raises(Refusal, match="no mail server to test"):
        failure()


@pytest.mark.parametrize(
    ("changes", "answers", "words"),
    [
        ({"password": "another"}, {}, "did not accept the user name and password. It said: 535 Who?"),
        ({"security": "starttls"}, {}, "does not offer STARTTLS"),
        ({"security": "tls"}, {}, "An encrypted connection could not be made"),
        ({}, {"EHLO": "250 Example"}, "does not take a user name and password"),
        ({}, {"MAIL": "550 Not you"}, "refused the sender"),
        ({}, {"RCPT": "554 No relaying"}, "refused the recipient"),
    ],
)
def test_a_failed_test_message_says_why(server, changes, answers, words):
    server.answers |= answers
    use(server, **changes)
    assert words in failure()


def test_a_port_at_which_nothing_listens_is_explained_on_the_page_and_by_the_command(server, client, staff):
    with socket.socket() as idle:
        idle.bind(("127.0.0.1", 0))
        use(server, port=idle.getsockname()[1])
        client.force_login(staff(Role.ISO_ADMINISTRATOR))
        assert (
            "Nothing is listening"
            in client.post("/going-live/setup/test-mail/", {"address": "a@example.com"}, follow=True).text
        )
        with pytest.raises(Refusal, match="Nothing is listening"):
            call_command("setup", "--test-mail", "me@example.com")


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (socket.gaierror(), "No server of that name"),
        (TimeoutError(), "did not answer in time"),
        (ssl.SSLCertVerificationError("self-signed"), "certificate is not trusted"),
    ],
)
def test_a_server_that_cannot_be_reached_or_trusted_is_explained(error, words):
    assert words in explain_failure(error)


def test_the_password_is_never_stored_in_clear_shown_or_audited(server, client, staff, api, tmp_path, capsys):
    (tmp_path / "password").write_text(f"{SECRET}\n")
    flags = ["--mail-server", "127.0.0.1", "--mail-port", str(server.server_address[1]), "--mail-security", "none"]
    flags += ["--mail-user", "pool", "--mail-password-file", str(tmp_path / "password")]
    call_command("setup", *flags, "--mail-sender", "pool@example.com", "--test-mail", "me@example.com")
    administrator, stored = staff(Role.ISO_ADMINISTRATOR), Installation.objects.get().mail_password
    client.force_login(administrator)
    seen = [
        client.get("/going-live/setup/").text,
        client.get("/going-live/setup/mail-server/").text,
        capsys.readouterr().out,
    ]
    seen += [
        client.post("/going-live/setup/mail-server/", {"password": SECRET}).text,
        str(list(AuditEntry.objects.values())),
    ]
    seen.append(api(administrator).get("/api/v1/setup/").content.decode())
    assert len(server.messages) == 1 and SECRET not in stored
    assert not [each for each in seen if SECRET in each or stored in each]


def test_the_stored_password_is_kept_only_for_the_same_server_and_user(server):
    use(server)
    use(server, password="", sender="other@example.com")
    assert failure() == ""
    for other in ({"host": "localhost"}, {"username": "another"}):
        with pytest.raises(Refusal, match="Enter the password"):
            use(server, password="", **other)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"host": "smtp://mail.example"}, "name alone"),
        ({"host": "mail.example"}, "not sent over the network unencrypted"),
        ({"password": "mot de passé"}, "none with an accent"),
        ({"username": ""}, "Give the user name"),
        ({"port": 0}, "from 1 to 65535"),
        ({"sender": "The Pool"}, "Give the sender as"),
        ({"sender": "a@example.com\nBcc: b@example.com"}, "Give the sender as"),
    ],
)
def test_a_server_that_could_not_work_is_refused(server, changes, cause):
    with pytest.raises(Refusal, match=cause):
        use(server, **changes)
    assert not Installation.objects.exists()


def test_mail_waits_while_its_password_cannot_be_read_and_rekey_mends_that(server, settings):
    use(server)
    former, settings.SECRET_KEY = settings.SECRET_KEY, "a new key"
    send_or_keep("me@example.com", "Subject", "Body")
    assert WaitingMail.objects.count() == 1 and "Enter it again" in failure()
    settings.SECRET_KEY_FALLBACKS = [former]
    call_command("rekey")
    settings.SECRET_KEY_FALLBACKS = []
    assert failure() == ""
