"""What registration needs from the apps above it. A check returns a sentence for each thing that is in the way."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.errors import Refusal
from iso_core.hooks import Hook
from registration.participants.models import Holding, Participant
from registration.participants.rules import Days

# Checks. Approval is given the applicant's estimate of its consumption, in MWh.
approval_blockers: Hook[[datetime, Organisation, Decimal], list[str]] = Hook("approval_blockers")
termination_blockers: Hook[[datetime, Participant], list[str]] = Hook("termination_blockers")
# A transfer is asked about before anything changes: the holding given up, the transferee, and its first day.
transfer_blockers: Hook[[datetime, Holding, Participant, date], list[str]] = Hook("transfer_blockers")

# Effects. A holding ends after the day given; a fee has its code, reference, description and amount.
participant_registered: Hook[[Actor, datetime, Participant], None] = Hook("participant_registered")
holding_ended: Hook[[Actor, datetime, Holding, date], None] = Hook("holding_ended")
# A list or a cancelled case has changed a holding's days, which may be past. It is given the days as they were.
holding_corrected: Hook[[Actor, datetime, Holding, list[Days]], None] = Hook("holding_corrected")
# An asset passes from one holding to another on a day. The last says whether that one held a share already.
asset_transferred: Hook[[Actor, datetime, Holding, Holding, date, bool], None] = Hook("asset_transferred")
participant_suspended: Hook[[Actor, datetime, Participant], None] = Hook("participant_suspended")
participant_reinstated: Hook[[Actor, datetime, Participant], None] = Hook("participant_reinstated")
participant_terminated: Hook[[Actor, datetime, Participant], None] = Hook("participant_terminated")
fee_raised: Hook[[datetime, Participant, str, str, str, Decimal], None] = Hook("fee_raised")


def refuse_if_blocked(answers: Iterable[list[str]], message: str, *, code: str, rule: str) -> None:
    if blockers := [blocker for answer in answers for blocker in answer]:
        raise Refusal(message, code=code, rule=rule, details=blockers)
