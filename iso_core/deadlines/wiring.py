from datetime import timedelta

from iso_core.deadlines.operations import watch_deadlines
from iso_core.jobs.schedules import periodic

periodic("watch deadlines", every=timedelta(minutes=1))(watch_deadlines)
