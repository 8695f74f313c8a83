from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.outages.operations import end_outages, note_hours_not_held
from registration.participants.hooks import holding_corrected, holding_ended

periodic("end outages", every=timedelta(hours=1))(end_outages)
holding_ended.register(note_hours_not_held)
holding_corrected.register(note_hours_not_held)
