from datetime import timedelta

from iso_core import encryption
from iso_core.jobs.schedules import periodic
from settlement.payouts import bank_details
from settlement.payouts.queueing import watch_payouts

periodic("watch payments out", every=timedelta(minutes=5))(watch_payouts)
encryption.stored_secrets.register(bank_details.stored_secrets)
encryption.rewrite_secrets.register(bank_details.rewrite_secrets)
