"""What registration's cases need from the apps above them."""

from datetime import datetime
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.cases.models import Case
from iso_core.hooks import Hook
from registration.participants.models import Holding, Participant

# The application has been submitted or acknowledged, so its fee should have come.
fee_expected: Hook[[Actor, datetime, Case], None] = Hook("fee_expected")
# How much of the application's fee the ledger holds.
fee_received: Hook[[Case], Decimal] = Hook("fee_received")
# A sentence that says where to pay the rest of the fee and what to quote, or nothing if no more is awaited.
fee_instructions: Hook[[Case], str] = Hook("fee_instructions")
# What a list of applications prefetches, so that those two answers cost no query for each row.
fee_lookups: Hook[[], object] = Hook("fee_lookups")

# A fee for an organisation that has never been a pool participant: its code, reference, description and amount.
outsider_fee_raised: Hook[[datetime, Organisation, str, str, str, Decimal], None] = Hook("outsider_fee_raised")
# A sentence for each kind of thing that is on record for a holding in some hours, such as readings.
on_record: Hook[[Holding, range], list[str]] = Hook("on_record")
# A leaver's last day has changed, so hours that have begun are now settled (True) or no longer are (False).
past_hours_changed: Hook[[datetime, Participant, range, bool], None] = Hook("past_hours_changed")
# The participant's renewal for a year has been made late or cancelled, under the case with that number.
renewal_changed: Hook[[datetime, Participant, int, str], None] = Hook("renewal_changed")
