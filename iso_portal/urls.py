from django.urls import URLPattern, URLResolver, include, path

from iso_core.web.access import public
from iso_portal.dashboards import home
from iso_portal.health import healthz

urlpatterns: list[URLPattern | URLResolver] = [
    path("", home, name="home"),
    path("", include("iso_core.business_days.urls")),
    path("accounts/", include("iso_core.accounts.sign_in_urls")),
    path("audit/", include("iso_core.audit.urls")),
    path("jobs/", include("iso_core.jobs.urls")),
    path("tokens/", include("iso_core.accounts.urls")),
    path("healthz", public(healthz), name="healthz"),
]
