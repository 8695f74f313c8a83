import re

from allauth.mfa.totp.internal import auth
from django.core import mail
from django.test import Client
from django.utils import timezone
from rest_framework.test import APIClient

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.notices.mail import send_waiting_mail
from iso_core.notices.models import Delivery
from iso_core.people import invitations
from iso_core.people.invitation_mail import send_invitations
from iso_core.people.tokens import issue_token
from tests.conftest import PASSWORD

SECRET = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"
CHOSEN = {"name": "Pat New", "password": PASSWORD, "password_again": PASSWORD}


def browser(person=None):
    client = Client()
    if person:
        client.force_login(getattr(person, "user", person))
    return client


def invite(actor, email, *roles):
    return invitations.invite_colleague(
        actor=actor, now=timezone.now(), email=email, name="Pat", roles=roles or [Role.TRADING]
    )


def also_in(person, administrator, *roles):
    """Have a person accept an invitation, and return them as they act there."""
    invitation = invite(administrator, person.user.email, *roles)
    return invitations.accept(actor=Actor.of(person.user), now=timezone.now(), invitation=invitation)


def mail_to(address):
    send_invitations(now=timezone.now())
    send_waiting_mail(now=timezone.now())
    return [each.body for each in mail.outbox if each.to == [address]]


def link_to(address):
    return re.search(r"http://[^/]+(/\S+)", mail_to(address)[-1])[1]


def told(person):
    """Return the events in a person's inbox."""
    return list(Delivery.objects.filter(user=person.user).order_by("id").values_list("notice__event", flat=True))


def system_with(secret):
    client = APIClient(headers={"Authorization": f"Bearer {secret}"})
    client.default_format = "json"
    return client


def system_of(actor, *roles, days=30):
    _, secret = issue_token(actor=actor, now=timezone.now(), name="Test", roles=roles or list(actor.roles), days=days)
    return system_with(secret)


def code_of(response):
    return response.json()["error"]["code"]


def set_up_app(person):
    return auth.TOTP.activate(person.user, SECRET).instance


def present_code(secret=SECRET):
    return auth.format_hotp_value(auth.hotp_value(secret, list(auth.yield_hotp_counters_from_time())[1]))


def hidden_fields(response):
    return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]+)"', response.text))
