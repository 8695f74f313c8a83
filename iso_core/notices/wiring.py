from functools import partial

from django.conf import settings

from iso_core.actions.bulk.offers import KINDS
from iso_core.jobs.schedules import periodic
from iso_core.notices.bulk import NOTICES
from iso_core.notices.emailing import SCHEDULE
from iso_core.notices.mail import send_waiting_mail
from iso_core.notices.operations import send_emails

periodic(SCHEDULE, every=settings.TICK)(partial(send_emails, gather=True))
periodic("send waiting e-mail", every=settings.TICK)(send_waiting_mail)
KINDS["notices"] = NOTICES
