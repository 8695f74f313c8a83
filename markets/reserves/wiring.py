from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.reserves.delivering import release_hours_not_held
from markets.reserves.procuring import clear_sessions
from registration.participants.hooks import holding_corrected, holding_ended

periodic("clear reserve sessions", every=timedelta(minutes=1))(clear_sessions)
holding_ended.register(release_hours_not_held)
holding_corrected.register(release_hours_not_held)
