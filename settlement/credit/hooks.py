"""What credit asks of the apps above it."""

from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.hooks import Hook
from registration.participants.models import Participant

# A participant has just been terminated for a default event. Return the lines of its statement (103.7(8)).
final_statement: Hook[[Actor, datetime, Participant], list[str]] = Hook("final_statement")
