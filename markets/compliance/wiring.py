from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.compliance.monitoring import monitor_recent_days

periodic("monitor compliance", every=timedelta(hours=12))(monitor_recent_days)
