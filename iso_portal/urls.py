from django.urls import URLPattern, URLResolver, include, path

from iso_core.desks.views import section_urls
from iso_core.web.access import public
from iso_portal.health import healthz
from iso_portal.metrics import metrics
from iso_portal.pages.demo_sign_in import demo_sign_in
from iso_portal.pages.home import home
from iso_portal.pages.search import search

urlpatterns: list[URLPattern | URLResolver] = [
    path("", home, name="home"),
    path("", include("iso_core.business_days.urls")),
    path("accounts/", include("iso_core.people.sign_in_urls")),
    path("audit/", include("iso_core.audit.urls")),
    path("jobs/", include("iso_core.jobs.urls")),
    path("tokens/", include("iso_core.people.token_urls")),
    path("", include("iso_core.loads.urls")),
    path("", include("iso_core.rates.urls")),
    path("", include("registration.participants.urls")),
    path("", include("markets.prices.urls")),
    path("", include("settlement.metering.urls")),
    path("", include("settlement.nsi.urls")),
    path("", include("settlement.runs.urls")),
    path("", include("settlement.statements.urls")),
    path("", include("iso_core.people.urls")),
    path("cases/", include("iso_core.cases.urls")),
    path("proposals/", include("iso_core.proposals.urls")),
    path("queue/", include("iso_core.deadlines.urls")),
    path("bulk/", include("iso_core.actions.urls")),
    path("inbox/", include("iso_core.notices.urls")),
    path("credit/", include("settlement.credit.urls")),
    path("ledger/", include("settlement.ledger.urls")),
    path("cycle/", include("settlement.cycle.urls")),
    *section_urls(),
    path("public/", include("iso_portal.aeso.urls")),
    path("accounts/demo/", demo_sign_in, name="account_demo"),
    path("api/v1/", include("iso_portal.api")),
    path("search/", search, name="search"),
    path("healthz", public(healthz), name="healthz"),
    path("metrics", public(metrics), name="metrics"),
]
