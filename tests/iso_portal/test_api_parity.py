"""The API does all that a participant's pages do."""

import re

from allauth.mfa.models import Authenticator

from iso_core.accounts.roles import MEMBERS, Role
from iso_core.desks.sections import all_sections
from iso_core.notices.operations import Message, notify
from iso_portal.routes import all_routes
from tests.conftest import NOW
from tests.market import issue, load_month

# Each page that shares no declaration with an API route, and the route that does its work.
TWINS = {
    "audit:list": "api-audit-trail-list",
    "books:activity": "api-account-activity-list",
    "calendar:feed": "api-calendar-list",
    "calendar:year": "api-calendar-list",
    "cases:attachment": "api-disputes-document",
    "cases:detail": "api-disputes-detail",
    "cases:list": "api-disputes-list",
    "credit:overview": "api-credit-position-list",
    "credit:position": "api-credit-position-list",
    "deadlines:queue": "api-deadlines-list",
    "ledger:account": "api-account-items-list",
    "ledger:accounts": "api-account-list",
    "metering:holding": "api-volumes-list",
    "metering:volumes": "api-volumes-list",
    "notices:detail": "api-notices-detail",
    "notices:inbox": "api-notices-list",
    "nsi:detail": "api-instructions-detail",
    "nsi:list": "api-instructions-list",
    "offers:grid": "api-offers-in-force-list",
    "outages:list": "api-outages-list",
    "participants:detail": "api-participants-detail",
    "participants:public_agents": "api-public-agents-list",
    "participants:public_assets": "api-public-assets-list",
    "participants:public_participants": "api-public-participants-list",
    "payouts:bank_details": "api-bank-details-list",
    "payouts:details": "api-bank-details-detail",
    "payouts:remittance": "api-remittances-detail",
    "payouts:remittance_pdf": "api-remittances-pdf",
    "payouts:remittances": "api-remittances-list",
    "prices:list": "api-pool-prices-list",
    "proposals:detail": "api-proposals-detail",
    "proposals:document": "api-proposals-document",
    "proposals:list": "api-proposals-list",
    "public:merit-order": "api-merit-order-list",
    "public:minute-prices": "api-minute-prices-list",
    "rates:list": "api-rates-list",
    "runs:positions": "api-contracted-positions-list",
    "search": "api-search-list",
    "statements:comparison": "api-statements-comparison",
    "statements:detail": "api-statements-detail",
    "statements:document": "api-statements-document",
    "statements:line": "api-statements-hours",
    "statements:list": "api-statements-list",
    "tariff:effects": "api-tariff-charges-effects",
    "tariff:estimate": "api-tariff-charges-estimate",
    "tariff:point": "api-tariff-charges-list",
    "tokens:list": "api-tokens-list",
    "users:invitations": "api-invitations-list",
    "users:organisations": "api-organisations-list",
    "users:invite_to": "api-users-list",
    "users:list": "api-users-list",
}
# Signing in; menus; what is for programs already; staff's jobs; choosing whom to act for, which a token and a header
# do; and the links in e-mails, which prove that a person reads that address.
NO_TWIN = re.compile(
    r"(account|mfa)_.*|home|cases:start|healthz|metrics|aeso:.*|jobs:.*"
    r"|users:(switch|switch_organisation|invitation|join|decline_by_link|confirm_address)"
)


def declared_pages():
    """Yield the pages of desks and reports, and of the actions that the API serves too."""
    for section in all_sections():
        yield from (f"{section.name}:{each.slug}" for each in (*section.reports, *section.desks))
    served = {route.action for route in all_routes() if route.method and route.action}
    yield from (route.name for route in all_routes() if not route.method and route.action in served)


def test_every_page_of_a_participants_has_a_route_that_does_its_work():
    names = {route.name: route.access for route in all_routes() if route.name}
    pages = {
        name
        for name, access in names.items()
        if not name.startswith("api-") and (not access.roles or set(access.roles) & set(MEMBERS))
    }
    assert {name for name in pages - set(declared_pages()) if not NO_TWIN.fullmatch(name)} == TWINS.keys()
    assert set(TWINS.values()) - names.keys() == set()


def test_search_finds_only_your_own(api, people):
    found = api(people.genco.user).get("/api/v1/search/?q=1").json()
    assert {each["key"] for each in found if each["kind"] == "Asset"} & {"GEN1", "LOAD1"} == {"GEN1"}


def test_the_whole_inbox_is_marked_as_read(api, people):
    notify(
        NOW, *(Message("test", "Hello", each.organisation, [Role.SETTLEMENT]) for each in (people.genco, people.retail))
    )
    genco, retail = api(people.genco.user), api(people.retail.user)
    assert genco.post("/api/v1/notices/read/").status_code == 204
    assert [len(each.get("/api/v1/notices/?unread=true").json()["results"]) for each in (genco, retail)] == [0, 1]


def test_an_administrator_resets_a_colleagues_authenticator(api, people, member):
    colleague = member(people.genco.organisation)
    Authenticator.objects.create(user=colleague, type="totp", data={})
    assert api(people.retail.user).post(f"/api/v1/users/{colleague.pk}/reset/").status_code == 404
    assert Authenticator.objects.exists()
    assert api(people.genco.user).post(f"/api/v1/users/{colleague.pk}/reset/").status_code == 200
    assert not Authenticator.objects.exists()


def test_the_accounts_items_are_your_own_statements(api, people, load):
    load_month(load)
    issue()
    (item,) = api(people.retail.user).get("/api/v1/account-items/").json()["results"]
    statement = people.retail.organisation.statements.get()
    assert (item["reference"], item["outstanding"]) == (statement.number, str(statement.total))
