from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.reserves.procuring import clear_sessions

periodic("clear reserve sessions", every=timedelta(minutes=1))(clear_sessions)
