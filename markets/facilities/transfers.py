"""Passing an asset's facility record to its next holder, so that it can offer for its first day."""

from datetime import date, datetime

from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.facilities.models import Facility
from markets.facilities.operations import KEEPERS, save_facility
from registration.participants.models import Holding

_NOT_PASSED_ON = "Offers, outages, reserve qualifications and reserve awards do not pass to the new holder."


def pass_on_facility(actor: Actor, now: datetime, old: Holding, new: Holding, day: date, has_share: bool) -> None:
    """Copy the old holder's record to the new, and tell it and staff. A joint holder's own record is left to staff."""
    facility, own = (Facility.objects.filter(holding=each).first() for each in (old, new))
    if facility is None:
        return
    organisation = new.participant.organisation
    if own and has_share:
        what = (
            f"It takes over {power(facility.maximum_mw)} MW. It has a share already, so its maximum capability stays "
            f"at {power(own.maximum_mw)} MW until the ISO changes it."
        )
    else:
        own, _ = save_facility(now, new.pk, facility.terms)
        what = f"Its maximum capability is {power(own.maximum_mw)} MW."
        record(actor, now, "facility.set", f"Passed the capability of {new.asset} to {new}", own, organisation)
    subject, body = f"{new.participant} takes over {new.asset} from {day}", f"{what} {_NOT_PASSED_ON}"
    url = reverse("offers:facilities")
    notify(
        now,
        Message("facility.passed_on", subject, organisation, (Role.TRADING,), body, url),
        Message("facility.passed_on", subject, None, KEEPERS, body, url),
    )
