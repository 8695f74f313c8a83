from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.adequacy.assessments import warn_of_shortfall

periodic("assess adequacy", every=timedelta(hours=1))(warn_of_shortfall)
