"""What an application needs from the ledger, which is above it."""

from datetime import datetime
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.cases.models import Case
from iso_core.hooks import Hook

# The application has been submitted or acknowledged, so its fee should have come.
fee_expected: Hook[[Actor, datetime, Case], None] = Hook("fee_expected")
# How much of the application's fee the ledger holds.
fee_received: Hook[[Case], Decimal] = Hook("fee_received")
# A sentence that says where to pay the rest of the fee and what to quote, or nothing if no more is awaited.
fee_instructions: Hook[[Case], str] = Hook("fee_instructions")
# What a list of applications prefetches, so that those two answers cost no query for each row.
fee_lookups: Hook[[], object] = Hook("fee_lookups")
