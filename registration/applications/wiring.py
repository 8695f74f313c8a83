from datetime import timedelta

from iso_core.jobs.schedules import periodic
from registration.applications.operations.agents import end_agency_of, expire_agents
from registration.applications.operations.handovers import (
    lapse_transfers_to_leaver,
    lapse_transfers_to_suspended,
    lapse_waiting_transfers,
)
from registration.applications.operations.lapsing import close_cases_of, close_outlived_cases
from registration.participants.hooks import holding_ended, participant_suspended, participant_terminated

periodic("expire agents", every=timedelta(hours=1))(expire_agents)
periodic("close cases of ended registrations", every=timedelta(hours=1))(close_outlived_cases)
periodic("lapse transfers to the suspended", every=timedelta(minutes=5))(lapse_waiting_transfers)
participant_terminated.register(end_agency_of)
participant_terminated.register(close_cases_of)
holding_ended.register(lapse_transfers_to_leaver)
participant_suspended.register(lapse_transfers_to_suspended)
