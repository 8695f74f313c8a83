from datetime import timedelta

from iso_core.actions.repeats import forget_sent_forms
from iso_core.jobs.schedules import periodic

periodic("forget sent forms", every=timedelta(days=1))(forget_sent_forms)
