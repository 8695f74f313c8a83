from iso_core.jobs.operations import RESEND_AFTER, resend_waiting_jobs
from iso_core.jobs.schedules import periodic

periodic("resend waiting jobs", every=RESEND_AFTER)(resend_waiting_jobs)
