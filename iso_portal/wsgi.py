import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from iso_portal.servers.bodies import reading_chunked_bodies

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "iso_portal.settings")

application = reading_chunked_bodies(get_wsgi_application())


def settle_in() -> None:
    """Import every view now, and keep all that out of garbage collection, whose full passes would stall requests."""
    reverse("healthz")
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)  # a page makes tens of thousands of objects, nearly all freed without a pass


settle_in()
