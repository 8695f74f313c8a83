from datetime import timedelta

from iso_core.jobs.schedules import Lane, periodic
from markets.wind.operations import keep_limits

periodic("limit wind and solar", every=timedelta(minutes=1), lane=Lane.DISPATCH)(keep_limits)
