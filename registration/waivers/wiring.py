from datetime import timedelta

from iso_core.jobs.schedules import periodic
from registration.participants.hooks import participant_terminated
from registration.waivers.operations import expire_waivers, note_termination

periodic("expire waivers", every=timedelta(hours=1))(expire_waivers)
participant_terminated.register(note_termination)
