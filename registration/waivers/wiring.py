from datetime import timedelta

from iso_core.jobs.schedules import periodic
from registration.waivers.operations import expire_waivers

periodic("expire waivers", every=timedelta(hours=1))(expire_waivers)
