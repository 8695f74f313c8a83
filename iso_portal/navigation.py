"""The sidebar. An entry is shown when its page exists and that page's declared access admits the actor."""

from dataclasses import dataclass
from typing import Literal

from django.conf import settings
from django.http import HttpRequest
from django.utils import timezone
from django.utils.functional import SimpleLazyObject

from iso_core.accounts.actors import STRANGER, Actor
from iso_core.accounts.queries import memberships_of, principals
from iso_core.accounts.roles import role_names, without_implied
from iso_core.desks.sections import SECTIONS
from iso_core.intervals import local_date
from iso_core.notices.queries import unread_count
from iso_core.web.links import open_address
from iso_portal.demo import SIGN_INS


@dataclass(frozen=True)
class Entry:
    """`url_name` may name a section. `icon` is a Lucide name. `only` hides a page from a side that may open it."""

    group: str
    label: str
    url_name: str
    icon: str = "dot"
    only: Literal["staff", "members", "not staff", ""] = ""

    def is_for(self, actor: Actor) -> bool:
        sides = {"staff": actor.is_staff, "members": actor.organisation is not None, "not staff": not actor.is_staff}
        return not self.only or sides[self.only]


# Groups appear in the order of their first entries.
ENTRIES = [
    Entry("", "Home", "home", "house"),
    Entry("", "Work queue", "deadlines:queue", "list-checks"),
    Entry("", "Cases", "cases:list", "folder-open"),
    Entry("", "Inbox", "notices:inbox", "inbox"),
    Entry("Settlement", "Statements", "statements:list", "file-text"),
    Entry("Settlement", "Monthly cycle", "cycle:periods", "calendar-check"),
    Entry("Settlement", "Accounts", "ledger:accounts", "landmark"),
    Entry("Settlement", "Bank", "banking", "banknote"),
    Entry("Settlement", "Payments out", "payouts", "send", only="staff"),
    Entry("Settlement", "Payments to you", "payouts", "hand-coins", only="members"),
    Entry("Settlement", "Books", "books", "book-text", only="staff"),
    Entry("Settlement", "Account activity", "books", "book-text", only="members"),
    Entry("Settlement", "Volumes", "metering:volumes", "gauge"),
    Entry("Settlement", "Net settlement", "nsi:list", "arrow-left-right"),
    Entry("Settlement", "Contracted position", "runs:positions", "scale"),
    Entry("Settlement", "Credit", "credit:overview", "shield-check"),
    Entry("Settlement", "Deposits", "collateral", "vault"),
    Entry("Settlement", "Tariff", "tariff", "utility-pole"),
    Entry("Settlement", "Runs", "runs:list", "calculator"),
    Entry("Settlement", "Data loads", "loads:list", "upload"),
    Entry("Operations", "Offers", "offers", "list-ordered"),
    Entry("Operations", "Dispatch", "dispatch", "zap"),
    Entry("Operations", "Reserves", "reserves", "battery-charging"),
    Entry("Operations", "Interties", "interties", "cable"),
    Entry("Operations", "Wind and solar", "wind", "wind"),
    Entry("Operations", "Outages", "outages", "wrench"),
    Entry("Operations", "Compliance", "compliance", "clipboard-check"),
    Entry("Registration", "Participants", "participants:list", "building-2"),
    Entry("Registration", "Public register", "participants:public_participants", "book-open"),
    Entry("Market", "Pool prices", "prices:list", "chart-line"),
    Entry("Market", "Market reports", "public", "newspaper"),
    Entry("Market", "Rates and fees", "rates:list", "percent"),
    Entry("Market", "Settlement calendar", "calendar:year", "calendar-days"),
    Entry("Administration", "Going live", "opening", "flag", only="staff"),
    Entry("Administration", "Users", "users:list", "users"),
    Entry("Administration", "Your organisations", "users:organisations", "building", only="not staff"),
    Entry("Administration", "Proposals", "proposals:list", "user-check"),
    Entry("Administration", "Audit trail", "audit:list", "history"),
    Entry("Developers", "API tokens", "tokens:list", "key-round"),
    Entry("Developers", "API reference", "api-docs", "braces"),
]


@dataclass(frozen=True)
class Link:
    entry: Entry
    url: str


@dataclass(frozen=True)
class Navigation:
    groups: list[tuple[str, list[Link]]]
    current: Link | None
    search_url: str | None
    tabs: list[tuple[str, str]]


def navigation_for(request: HttpRequest) -> Navigation:
    actor = getattr(request, "actor", STRANGER)
    links = [Link(entry, url) for entry in ENTRIES if entry.is_for(actor) and (url := _address(actor, entry.url_name))]
    groups: dict[str, list[Link]] = {entry.group: [] for entry in ENTRIES}
    for link in links:
        groups[link.entry.group].append(link)
    shown = [(group, its_links) for group, its_links in groups.items() if its_links]
    return Navigation(shown, _current(request, links), open_address(actor, "search"), _tabs(request))


def _address(actor: Actor, name: str) -> str | None:
    """Of a page, or of the first of a section's tabs that admits the actor."""
    names = [each for _, each in SECTIONS[name].tabs] if name in SECTIONS else [name]
    return next(filter(None, (open_address(actor, each) for each in names)), None)


def _tabs(request: HttpRequest) -> list[tuple[str, str]]:
    match = request.resolver_match
    tabs = SECTIONS[match.namespace].tabs if match and match.namespace in SECTIONS else []
    return tabs if match and len(tabs) > 1 and any(name == match.view_name for _, name in tabs) else []


def _current(request: HttpRequest, links: list[Link]) -> Link | None:
    """The entry that this page lies deepest under; failing that, the first one of the same URL namespace."""
    namespace = request.resolver_match.namespace if request.resolver_match else ""
    if namespace in SECTIONS:
        return next((link for link in links if link.entry.url_name == namespace), None)
    above = [
        link for link in links if request.path == link.url or (link.url != "/" and request.path.startswith(link.url))
    ]
    if above:
        return max(above, key=lambda link: len(link.url))
    return next((link for link in links if link.entry.url_name.startswith(f"{namespace}:")), None)


def frame(request: HttpRequest) -> dict[str, object]:
    """The context processor for what base.html puts around every page."""
    theme = request.COOKIES.get("theme")
    actor = getattr(request, "actor", STRANGER)
    return {
        "unread_notices": lambda: unread_count(actor) if actor.user else 0,
        "principals": principals(actor.user, local_date(timezone.now()), through=actor.own_organisation),
        "other_memberships": memberships_of(actor.user)
        .exclude(organisation=actor.own_organisation)
        .select_related("organisation__participant"),
        "own_role_names": lambda: role_names(without_implied(actor.roles)),
        "navigation": SimpleLazyObject(lambda: navigation_for(request)),
        "theme": theme if theme in ("light", "dark") else "",
        "is_demo": settings.DEMO,
        "demo_sign_ins": SIGN_INS if settings.DEMO else [],
    }
