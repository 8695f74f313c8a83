from datetime import timedelta

from iso_core.deadlines.operations import deadline_missed
from iso_core.jobs.schedules import periodic
from settlement.disputes.operations import close_unopposed
from settlement.disputes.stays import follow_stays

deadline_missed.register(close_unopposed)
periodic("follow stays", every=timedelta(minutes=5))(follow_stays)
