from datetime import timedelta

from iso_core.jobs.schedules import periodic
from markets.sequences.prompting import prompt_controllers

periodic("prompt the sequences", every=timedelta(minutes=2))(prompt_controllers)
