"""The routes under /api/v1/."""

from django.urls import URLPattern, URLResolver, include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from iso_core.actions.bulk.api import BulkActions
from iso_core.api.errors import no_such_route
from iso_core.audit.api import AuditTrail
from iso_core.business_days.api import Calendar
from iso_core.cases.api import case_endpoint
from iso_core.cases.declaring import all_case_actions
from iso_core.deadlines.api import Deadlines
from iso_core.desks.api import endpoint_of_report, endpoints_of
from iso_core.desks.sections import all_sections
from iso_core.loads.api import ColumnChoices, Loads
from iso_core.notices.api import Events, Notices
from iso_core.people.api import AddressChanges, Invitations, Organisations, ReceivedInvitations, Users
from iso_core.people.token_api import TokenRotations, Tokens
from iso_core.proposals.api import Proposals
from iso_core.rates.api import Rates
from iso_core.web.access import public
from iso_portal.search_api import Search
from markets.dispatch.api import DispatchInputs, MeritOrder
from markets.dispatch.price_api import MinutePrices, PriceReasons
from markets.offers.api import OffersInForce
from markets.prices.api import PoolPrices
from markets.sequences.api import Shortfall, Surplus
from registration.participants.api import Assets, Participants, PublicAgents, PublicAssets, PublicParticipants
from settlement.banking.api import ROUTES as bank_routes
from settlement.books.api import ROUTES as book_routes
from settlement.credit.api import CreditPosition
from settlement.cycle.api import SettlementMonths
from settlement.ledger.api import ROUTES as ledger_routes
from settlement.ledger.api import Account, AccountItems, Payments
from settlement.metering.api import Volumes
from settlement.nsi.api import Instructions
from settlement.opening.parallel.api import ParallelRuns
from settlement.opening.setup.api import SettingUp
from settlement.payouts.api import ROUTES as payout_routes
from settlement.runs.api import ContractedPositions
from settlement.statements.api import Statements
from settlement.tariff.api import TariffCharges


class SchemaView(SpectacularAPIView):
    access = public


class DocsView(SpectacularSwaggerSplitView):
    access = public


router = SimpleRouter()
router.register("public/pool-prices", PoolPrices, "api-pool-prices")
router.register("statements", Statements, "api-statements")
router.register("settlement-months", SettlementMonths, "api-settlement-months")
router.register("parallel-runs", ParallelRuns, "api-parallel-runs")
router.register("tokens", Tokens, "api-tokens")
router.register("token-rotations", TokenRotations, "api-token-rotations")
router.register("users", Users, "api-users")
router.register("invitations", Invitations, "api-invitations")
router.register("received-invitations", ReceivedInvitations, "api-received-invitations")
router.register("organisations", Organisations, "api-organisations")
router.register("address-changes", AddressChanges, "api-address-changes")
router.register("notices", Notices, "api-notices")
router.register("events", Events, "api-events")
router.register("deadlines", Deadlines, "api-deadlines")
router.register("proposals", Proposals, "api-proposals")
router.register("bulk-actions", BulkActions, "api-bulk-actions")
router.register("participants", Participants, "api-participants")
router.register("assets", Assets, "api-assets")
router.register("public/participants", PublicParticipants, "api-public-participants")
router.register("public/assets", PublicAssets, "api-public-assets")
router.register("public/agents", PublicAgents, "api-public-agents")
router.register("net-settlement-instructions", Instructions, "api-instructions")
router.register("credit-position", CreditPosition, "api-credit-position")
router.register("account", Account, "api-account")
router.register("account-items", AccountItems, "api-account-items")
router.register("payments", Payments, "api-payments")
router.register("volumes", Volumes, "api-volumes")
router.register("contracted-positions", ContractedPositions, "api-contracted-positions")
router.register("offers-in-force", OffersInForce, "api-offers-in-force")
router.register("dispatch-inputs", DispatchInputs, "api-dispatch-inputs")
router.register("shortfall", Shortfall, "api-shortfall")
router.register("surplus", Surplus, "api-surplus")
router.register("public/merit-order", MeritOrder, "api-merit-order")
router.register("public/minute-prices", MinutePrices, "api-minute-prices")
router.register("price-reasons", PriceReasons, "api-price-reasons")
router.register("tariff-charges", TariffCharges, "api-tariff-charges")
router.register("loads", Loads, "api-loads")
router.register("remembered-columns", ColumnChoices, "api-remembered-columns")
router.register("audit-trail", AuditTrail, "api-audit-trail")
router.register("public/rates", Rates, "api-rates")
router.register("public/calendar", Calendar, "api-calendar")
router.register("setup", SettingUp, "api-setup")
router.register("search", Search, "api-search")
for route, cash_endpoint in (ledger_routes | payout_routes | bank_routes | book_routes).items():
    router.register(route, cash_endpoint, f"api-{route}")
for section in all_sections():
    for report in section.reports:
        router.register(report.route, endpoint_of_report(report), f"api-{report.slug}")
    for desk in section.desks:
        for route, endpoint in endpoints_of(desk).items():
            router.register(route, endpoint, f"api-{route.replace('/', '-')}")
for declared in all_case_actions():
    router.register(declared.route, case_endpoint(declared), f"api-{declared.route}")

urlpatterns: list[URLPattern | URLResolver] = [
    path("schema/", SchemaView.as_view(), name="api-schema"),
    path("public/docs/", DocsView.as_view(url_name="api-schema"), name="api-docs"),
    path("", include(router.urls)),
    re_path(r"^[\s\S]*/$", no_such_route),  # without its slash, a route is left for Django to redirect
]
