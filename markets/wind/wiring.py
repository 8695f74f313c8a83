from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.wind.operations import keep_limits

periodic("limit wind and solar", every=timedelta(minutes=1))(keep_limits)
