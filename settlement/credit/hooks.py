"""What credit asks of the apps above it."""

from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.hooks import Hook
from registration.participants.models import Participant
from settlement.credit.models import SecurityDemand

# A participant has just been terminated for a default event. Return the lines of its statement (103.7(8)).
final_statement: Hook[[Actor, datetime, Participant], list[str]] = Hook("final_statement")
# A demand that was recorded as missed has proved to have been met in time, or a demand has been withdrawn.
demand_cleared: Hook[[datetime, SecurityDemand], None] = Hook("demand_cleared")
