from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.outages.cancelling import ask_for_reviews
from markets.outages.operations import end_outages, note_hours_not_held
from markets.outages.submissions import ask_for_outage_plans
from registration.participants.hooks import holding_corrected, holding_ended

periodic("end outages", every=timedelta(hours=1))(end_outages)
periodic("ask for reviews of outages", every=timedelta(minutes=10))(ask_for_reviews)
periodic("ask for outage plans", every=timedelta(hours=6))(ask_for_outage_plans)
holding_ended.register(note_hours_not_held)
holding_corrected.register(note_hours_not_held)
