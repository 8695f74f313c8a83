"""Telling the parties to an instruction when a correction to the register changes the hours in which it nets."""

from datetime import datetime

from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.intervals import describe_hours
from iso_core.notices.operations import Message, notify
from registration.participants.models import Holding
from registration.participants.rules import Days, described, held_hours
from settlement.nsi.models import Instruction
from settlement.nsi.rules import hours_in_effect, without


def tell_of_new_days(actor: Actor, now: datetime, holding: Holding, before: list[Days]) -> None:
    """Tell both parties of each stretch of hours that an instruction no longer nets, or nets again (103.5(5))."""
    spans, messages = holding.spans, []
    body, roles = f"{holding} is now held: {described(spans)} (103.5(5)).", [Role.TRADING, Role.SETTLEMENT]
    rows = Instruction.objects.filter(Q(source=holding) | Q(sink=holding), status=Instruction.Status.REGISTERED)
    for each in rows.order_by("id"):
        other = held_hours((each.sink if each.source_id == holding.pk else each.source).spans, each.hours)
        old, new = (hours_in_effect(held_hours(days, each.hours), other) for days in (before, spans))
        subjects = [
            f"{each} {what} for {describe_hours(hours)}"
            for what, these, those in (("nets nothing", old, new), ("nets again", new, old))
            for stretch in these
            for hours in without(stretch, those)
        ]
        messages += [
            Message("instruction.netting_changed", subject, party, roles, body, each.get_absolute_url(), each.number)
            for subject in subjects
            for party in {each.seller, each.buyer}
        ]
    if messages:
        notify(now, *messages)
