"""The routes under /api/v1/."""

from django.urls import URLPattern, URLResolver, include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from iso_core.accounts.api import Tokens
from iso_core.api.errors import no_such_route
from iso_core.web.access import public
from markets.prices.api import PoolPrices
from settlement.statements.api import Statements


class SchemaView(SpectacularAPIView):
    access = public


class DocsView(SpectacularSwaggerSplitView):
    access = public


router = SimpleRouter()
router.register("public/pool-prices", PoolPrices, "api-pool-prices")
router.register("statements", Statements, "api-statements")
router.register("tokens", Tokens, "api-tokens")

urlpatterns: list[URLPattern | URLResolver] = [
    path("schema/", SchemaView.as_view(), name="api-schema"),
    path("public/docs/", DocsView.as_view(url_name="api-schema"), name="api-docs"),
    path("", include(router.urls)),
    re_path(r"^.*/$", no_such_route),  # without its slash, a route is left for Django to redirect
]
