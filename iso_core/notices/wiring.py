from datetime import timedelta

from iso_core.jobs.schedules import periodic
from iso_core.notices.operations import send_emails

periodic("send e-mail", every=timedelta(seconds=10))(send_emails)
