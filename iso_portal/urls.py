from django.urls import URLPattern, URLResolver, path

from iso_core.web.access import public
from iso_portal.health import healthz

urlpatterns: list[URLPattern | URLResolver] = [
    path("healthz", public(healthz), name="healthz"),
]
