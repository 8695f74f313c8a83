from datetime import timedelta

from iso_core.jobs.schedules import periodic
from settlement.defaults.charges import watch_payments

periodic("watch payments", every=timedelta(minutes=5))(watch_payments)
