from datetime import timedelta

from django.conf import settings

from iso_core.jobs.schedules import periodic

if settings.DEMO:
    from iso_portal.demo.feed import run_feed

    periodic("feed the demo", every=timedelta(seconds=30))(run_feed)
