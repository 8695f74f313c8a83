from datetime import timedelta

from iso_core.jobs.schedules import periodic
from registration.applications.operations.agents import end_agency_of, expire_agents
from registration.participants.hooks import participant_terminated

periodic("expire agents", every=timedelta(hours=1))(expire_agents)
participant_terminated.register(end_agency_of)
