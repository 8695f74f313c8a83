"""Users, invitations, a person's own affairs, and tokens."""

from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

from iso_core.accounts.models import Token
from iso_core.people.addresses import request_change
from tests.actions import harness
from tests.actions.harness import AGENTS, ALL_STAFF, OWN_USERS, Ask, example
from tests.conftest import NOW, PASSWORD
from tests.iso_core.people.helpers import CHOSEN, also_in, browser, invite, link_to, system_of

LOOK_AFTER_USERS = {"administrator", "iso_administrator", "iso_registration"}
SIGNED_IN = OWN_USERS | AGENTS | ALL_STAFF | {"stranger", "newcomer"}
PAT = {"name": "Pat", "email": "pat@example.com", "roles": ["trading"]}


def _colleague(people, member):
    return member(people.genco.organisation).memberships.get()


def _key(people):
    invite(people.genco, PAT["email"])
    return link_to(PAT["email"]).split("/")[2]


def _for_staff(monkeypatch, data=None, page=None):
    """Have staff send their own `data`, as their roles differ. With `page`, a token must be refused and they use it."""
    send = harness._send

    def send_as_staff_do(route, url, person, ask, shown, api):
        if not person.actor.is_staff:
            return send(route, url, person, ask, shown, api)
        ask = replace(ask, data=data(person.user)) if data else ask
        response = send(route, url, person, ask, shown, api)
        if page and route.method:
            assert response.status_code == 403
            return browser(person.user).post(page, ask.data)
        return response

    monkeypatch.setattr(harness, "_send", send_as_staff_do)


@example("people.invite", may={"administrator", "iso_administrator"})
def _(monkeypatch):
    _for_staff(monkeypatch, lambda user: PAT | {"roles": ["iso_credit"]}, "/users/invite/")
    return Ask(data=PAT, names_owner=False)


@example("people.invite_to", may=LOOK_AFTER_USERS)
def _(people):
    return Ask(people.genco.organisation, PAT)


@example("people.resend", may=LOOK_AFTER_USERS)
def _(people):
    return Ask(invite(people.genco, PAT["email"]))


@example("people.withdraw", may=LOOK_AFTER_USERS)
def _(people):
    return Ask(invite(people.genco, PAT["email"]))


@example("people.roles", may=LOOK_AFTER_USERS)
def _(people, member):
    return Ask(_colleague(people, member), {"roles": ["trading"]})


@example("people.remove", may=LOOK_AFTER_USERS)
def _(people, member):
    return Ask(_colleague(people, member))


@example("people.reset", may=LOOK_AFTER_USERS)
def _(people, member, monkeypatch):
    colleague = _colleague(people, member)
    _for_staff(monkeypatch, page=f"/users/{colleague.key}/reset/")
    return Ask(colleague)


@example("people.second_factor", may={"administrator"})
def _():
    return Ask(data={"is_required": False}, names_owner=False)


@example("people.accept", may={"invitee"})
def _(people):
    return Ask(invite(people.genco, people.retail.user.email), people={"invitee": people.retail.user})


@example("people.decline", may={"invitee"})
def _(people):
    return Ask(invite(people.genco, people.retail.user.email), people={"invitee": people.retail.user})


@example("people.join", may={"visitor"})
def _(people):
    return Ask(_key(people), CHOSEN)


@example("people.decline_by_link", may=SIGNED_IN | {"visitor"})
def _(people):
    return Ask(_key(people), operation_checks=False)  # having the link is all that it takes


@example("people.found", may=SIGNED_IN - ALL_STAFF)
def _():
    return Ask(data={"name": "Another Ltd."})


@example("people.switch_organisation", may={"themselves"})
def _(people):
    there = also_in(people.retail, people.trader)
    return Ask(there.user.memberships.get(is_first=False), people={"themselves": there.user})


@example("people.switch_principal", may=OWN_USERS | AGENTS | {"stranger"})
def _():
    return Ask(data={"principal": ""})


@example("people.leave", may={"themselves"})
def _(people, member):
    leaver = member(people.retail.organisation)
    return Ask(leaver.memberships.get(), people={"themselves": leaver})


@example("people.change_address", may=SIGNED_IN)
def _():
    return Ask(data={"email": "moved@example.com"})


@example("people.confirm_address", may={"themselves"})
def _(people):
    request_change(actor=people.genco, now=NOW, email="moved@example.com")
    query = urlsplit(link_to("moved@example.com")).query
    data = {"key": parse_qs(query)["key"][0], "password": PASSWORD}
    return Ask(data=data, query=query, people={"themselves": people.genco.user})


@example("people.issue_token", may={"administrator"} | ALL_STAFF)
def _(monkeypatch):
    _for_staff(monkeypatch, lambda user: {"name": "Billing", "roles": user.roles, "days": 30})
    return Ask(data={"name": "Billing", "roles": ["read_only"], "days": 30}, names_owner=False)


@example("people.rotate_token", may=OWN_USERS | AGENTS | ALL_STAFF | {"stranger"})
def _():
    return Ask()


@example("people.revoke_token", may={"administrator", "iso_administrator"})
def _(people):
    system_of(people.genco)
    return Ask(Token.objects.get())
