from typing import Any

from iso_core.accounts.actors import STRANGER, Actor
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.roles import MEMBERS, STAFF, Role, with_implied
from iso_core.accounts.whose import Whose
from iso_core.web.downloads import csv_bytes
from iso_portal.management.base import PortalCommand
from iso_portal.routes import Route, all_routes


class Command(PortalCommand):
    help = "Print every page and API route as CSV, with an x under each kind of person that it admits."

    def handle(self, **_: Any) -> None:
        people = _kinds_of_people()
        rows = [
            [
                *(route.path, route.method or "page", route.action and route.action.key, _reach(route)),
                *("x" if route.access and route.access.admits(actor) else "" for actor in people.values()),
            ]
            for route in all_routes()
        ]
        table = csv_bytes(["path", "method", "action", "limited_to", *people], rows).decode()
        self.stdout.write(table.replace("\r\n", "\n"))


def _kinds_of_people() -> dict[str, Actor]:
    own, principal = Organisation(pk=1), Organisation(pk=2)
    people = {"visitor": STRANGER, "newcomer": Actor("", User())}
    people |= {role.value: Actor("", User(organisation=own), own, with_implied([role])) for role in MEMBERS}
    for scope in (Role.TRADING, Role.SETTLEMENT):
        people[f"{scope}_agent"] = Actor("", User(organisation=own), principal, with_implied([scope]))
    return people | {role.value: Actor("", User(), None, frozenset([role])) for role in STAFF}


def _reach(route: Route) -> str:
    """Return, in a few words, what limits a route besides its roles."""
    if action := route.action:
        limits = {
            f"owner: {' or '.join(action.owner_paths)}": action.owner_paths,
            "when allowed": action.when,
            "second person": action.approvers or action.may_be_proposed,
        }
        return "; ".join(words for words, applies in limits.items() if applies)
    return _rows(route.whose) if route.whose else ""


def _rows(whose: Whose) -> str:
    if whose.is_public or whose.is_for_members:
        return "public rows" if whose.is_public else "the market's rows"
    return "own rows" if whose.owners or whose.people or whose.is_of_one_owner else "staff's rows"
