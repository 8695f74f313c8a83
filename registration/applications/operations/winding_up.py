"""Retiring a leaver's assets after its last day, putting them back, and saying what that leaves unsettled.

These are parts of the operations in `leaving`, which authorise them and hold the transaction and the lock on loads.
"""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.cases.operations import post_message
from iso_core.db import covering
from iso_core.intervals import ONE_DAY, hours_between, local_date
from iso_core.notices.operations import Message, notify
from registration.applications.hooks import on_record, past_hours_changed, renewal_changed
from registration.applications.models import RegistrationUpdate, Termination
from registration.participants.changes import wind_up
from registration.participants.models import Holding, Participant, Tenure
from registration.participants.opening import save_holdings
from registration.participants.registrations import is_transferred_from
from registration.participants.renewal import follow_last_day
from registration.participants.rules import Days, held_hours, joined


class GivenUp(NamedTuple):
    """Days that a notice takes from a holding, with the asset's other holdings in them."""

    holding: Holding
    days: Days
    shared_with: list[int]
    is_tail: bool  # the holding was held on the last day, and these days followed on


def retire_assets(actor: Actor, now: datetime, notice: Termination) -> None:
    """End every holding after the notice's last day, and keep on the notice what that took."""
    participant = _participant(notice)
    notice.given_up = [_stored(each) for each in _after(participant, notice.last_date)]
    notice.save(update_fields=["given_up"])
    wind_up(actor, now, participant, notice.last_date)


def add_to_notice(holding: Holding, days: Days) -> None:
    """Keep on a leaver's notice some days that it would have held but for that, so that they too can be put back."""
    notice = Termination.objects.filter(organisation=holding.participant.organisation, state="winding_up").first()
    if notice and notice.given_up is not None:
        is_tail = days.start == notice.last_date + ONE_DAY
        notice.given_up.append(_stored(GivenUp(holding, days, _other_holdings(holding, days), is_tail)))
        notice.save(update_fields=["given_up"])


def _stored(each: GivenUp) -> dict[str, object]:
    return {
        "holding": each.holding.pk,
        "days": each.days.stored(),
        "shared_with": each.shared_with,
        "is_tail": each.is_tail,
    }


def restore_assets(actor: Actor, now: datetime, notice: Termination) -> list[str]:
    """Put back what accepting the notice took. It returns a sentence for each holding that cannot be put back."""
    participant, lost = _participant(notice), []
    change(participant, last_date=None)
    for each in _given_up(notice):
        holding = each.holding
        if each.is_tail and not any(span.includes(notice.last_date) for span in holding.spans):
            lost.append(f"{holding} is not restored, because it has since been given up from an earlier day.")
        elif set(_other_holdings(holding, each.days)) - set(each.shared_with) or is_transferred_from(
            holding, notice.last_date + ONE_DAY
        ):
            lost.append(f"{holding} is not restored, because another participant now holds the asset.")
        else:
            save_holdings([(holding, joined([*holding.spans, each.days]))])
            record(actor, now, "holding.started", f"{holding} is held again {each.days}", holding, notice.organisation)
    return lost


def left_out(now: datetime, notice: Termination) -> list[str]:
    """Return a sentence for each thing on record, up to today, in the hours that the notice's last day takes away."""
    today = local_date(now)
    if today <= notice.last_date:
        return []
    hours = hours_between(notice.last_date + ONE_DAY, today)
    taken = _after(_participant(notice), notice.last_date) if notice.state == "submitted" else _given_up(notice)
    return [
        sentence
        for each in taken
        for part in held_hours([each.days], hours)
        for answer in on_record(each.holding, part)
        for sentence in answer
    ]


def report_left_out(actor: Actor, now: datetime, notice: Termination) -> None:
    """Write what is left out on the case, for the participant, and tell settlement staff."""
    if found := left_out(now, notice):
        participant = _participant(notice)
        subject = f"{participant}'s last day is {notice.last_date}, so later hours are not settled"
        post_message(actor=actor, now=now, case=notice, note="\n".join([f"{subject}:", *found]))
        remedy = f"Until {notice} is complete, registration staff can move the last day. After that, adjust by hand."
        body, url = "\n".join([*found, "", remedy]), participant.get_absolute_url()
        notify(now, Message("participant.hours_left_out", subject, roles=[Role.ISO_SETTLEMENT], body=body, url=url))


def follow_change_of_day(actor: Actor, now: datetime, notice: Termination, before: date | None) -> None:
    """Bring the annual fees into line with a new last day, and tell whoever dealt with the leaver in between."""
    participant, today = _participant(notice), local_date(now)
    old, new = min(before or today, today), min(notice.last_date, today)
    if old != new:
        past_hours_changed(now, participant, hours_between(min(old, new) + ONE_DAY, max(old, new)), new > old)
    for year in follow_last_day(actor, now, participant, range(min(old, new).year + 1, today.year + 1)):
        renewal_changed(now, participant, year, notice.number)


def _participant(notice: Termination) -> Participant:
    return Participant.objects.select_related("organisation").get(organisation=notice.organisation)


def _after(participant: Participant, last_day: date) -> Iterator[GivenUp]:
    later = Tenure.objects.filter(Q(end_date=None) | Q(end_date__gt=last_day), holding__participant=participant)
    for tenure in later.select_related("holding__asset", "holding__participant").order_by("holding", "start_date"):
        holding, is_tail = tenure.holding, tenure.days.includes(last_day)
        days = Days(last_day + ONE_DAY if is_tail else tenure.start_date, tenure.end_date)
        yield GivenUp(holding, days, _other_holdings(holding, days), is_tail)


def _other_holdings(holding: Holding, days: Days) -> list[int]:
    others = Tenure.objects.filter(covering(days.start or date.min, days.end or date.max), holding__asset=holding.asset)
    return sorted(set(others.exclude(holding=holding).values_list("holding", flat=True)))


def _given_up(notice: Termination) -> Iterator[GivenUp]:
    own = Holding.objects.filter(participant__organisation=notice.organisation).select_related("asset", "participant")
    if notice.given_up is not None:
        for each in notice.given_up:
            days = Days.from_stored(each["days"])
            yield GivenUp(own.get(pk=each["holding"]), days, each["shared_with"], each["is_tail"])
        return
    # A notice that kept no record took every holding that ends on its last day, unless an update ended it.
    last_day, days = Days(notice.last_date, notice.last_date), Days(notice.last_date + ONE_DAY, None)
    updates = RegistrationUpdate.objects.filter(state="approved", effective_date=days.start, holding__in=own)
    for holding in own.filter(tenures__end_date=notice.last_date).exclude(pk__in=updates.values("holding")):
        yield GivenUp(holding, days, _other_holdings(holding, last_day), True)
