from datetime import timedelta

from iso_core.jobs.schedules import periodic
from registration.applications.operations.agents import expire_agents

periodic("expire agents", every=timedelta(hours=1))(expire_agents)
