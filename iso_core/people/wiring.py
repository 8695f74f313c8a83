from datetime import timedelta

from iso_core.jobs.schedules import periodic
from iso_core.people.membership import send_invitations

periodic("send invitations", every=timedelta(seconds=10))(send_invitations)
