from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.directives.operations import pass_on_directives

periodic("pass on directives", every=timedelta(minutes=1))(pass_on_directives)
