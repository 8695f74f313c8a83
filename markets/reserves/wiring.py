from datetime import timedelta

from iso_core.jobs.schedules import Lane, periodic
from markets.reserves.delivering import keep_standby, release_hours_not_held
from markets.reserves.procuring import clear_sessions
from markets.reserves.reviewing import REVIEW, note_standing, review_reserve, trim_directives
from registration.participants import hooks

periodic("clear reserve sessions", every=timedelta(minutes=1))(clear_sessions)
periodic("keep standby reserve", every=timedelta(minutes=1))(keep_standby)
periodic(REVIEW, every=timedelta(minutes=1))(review_reserve)
periodic("trim reserve directives", every=timedelta(seconds=20), lane=Lane.DISPATCH)(trim_directives)
hooks.holding_ended.register(release_hours_not_held)
hooks.holding_corrected.register(release_hours_not_held)
hooks.participant_suspended.register(note_standing)
hooks.participant_terminated.register(note_standing)
hooks.participant_reinstated.register(note_standing)
hooks.participant_registered.register(note_standing)
