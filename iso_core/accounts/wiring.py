from datetime import timedelta

from iso_core.accounts.membership import send_invitations
from iso_core.jobs.schedules import periodic

periodic("send invitations", every=timedelta(seconds=10))(send_invitations)
