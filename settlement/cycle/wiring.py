from datetime import timedelta

from iso_core.jobs.schedules import periodic
from settlement.cycle.operations import run_calendar

periodic("run the settlement calendar", every=timedelta(minutes=10))(run_calendar)
