import gc
import os
from io import StringIO

from django.core.management import call_command
from django.core.wsgi import get_wsgi_application

from iso_portal.servers.bodies import reading_chunked_bodies

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "iso_portal.settings")

application = reading_chunked_bodies(get_wsgi_application())


def settle_in() -> None:
    """Refuse to start if anything is declared wrongly. Checking that imports every view, and all of those are then
    kept out of garbage collection, whose full passes would stall requests.
    """
    call_command("check", stdout=StringIO())
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)  # a page makes tens of thousands of objects, nearly all freed without a pass


settle_in()
