"""A small SMTP server on loopback, which keeps what it is sent."""

import socketserver
from base64 import b64decode
from threading import Thread

import pytest

SECRET = "a mail password"


class Session(socketserver.StreamRequestHandler):
    timeout = 20

    def handle(self):
        self.say("220 Example")
        for line in self.rfile:
            verb = line[:4].decode("latin-1").upper()
            if verb == "AUTH":
                self.say("235 Yes" if b64decode(line.split()[2]).endswith(SECRET.encode()) else "535 Who?")
            elif verb == "DATA":
                self.say("354 Go on")
                self.server.messages.append(b"".join(iter(self.rfile.readline, b".\r\n")).decode())
                self.say("250 Taken")
            else:
                self.say(self.server.answers.get(verb, "250 Yes"))

    def say(self, words):
        self.wfile.write(f"{words}\r\n".encode())


@pytest.fixture
def mail_server(db, settings, tmp_path):
    settings.EMAIL_BACKEND, settings.EMAIL_FILE_PATH = "iso_core.installation.mail.EmailBackend", tmp_path / "mail"
    settings.FALLBACK_EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    with socketserver.TCPServer(("127.0.0.1", 0), Session) as server:
        server.messages, server.answers = [], {"EHLO": "250-Example\r\n250 AUTH PLAIN", "QUIT": "221 Bye"}
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
