from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.outages.operations import end_outages

periodic("end outages", every=timedelta(hours=1))(end_outages)
