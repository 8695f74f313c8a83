"""What a leaver's last day does to its bills: the annual fees, and hours that are on record after it (201.1(9))."""

from datetime import datetime

from django.db.models import Q

from iso_core.accounts.roles import Role
from iso_core.intervals import Period, describe_hours, overlap, periods_of
from iso_core.money import MISSING, ZERO, format_number, mwh
from iso_core.notices.operations import Message, notify
from iso_core.words import count_of
from markets.interties.queries import energy_schedule
from markets.offers.queries import offers_in
from markets.reserves.queries import provided_in
from registration.applications.hooks import on_record, past_hours_changed, renewal_changed
from registration.participants.models import Holding, Participant
from settlement.metering.queries import readings
from settlement.nsi.models import Instruction
from settlement.nsi.queries import in_force
from settlement.statements.adjustments import add_pending
from settlement.statements.models import Issue, Kind, PendingItem, StatementLine
from settlement.statements.rules import CERTIFICATE_FEE, PARTICIPATION_FEE


@renewal_changed.register
def correct_annual_fees(now: datetime, participant: Participant, year: int, case_number: str) -> None:
    """Queue the difference between a year's fees and what was billed, if December's final statements are out."""
    december = Issue.objects.filter(period=Period(year - 1, 12), kind=Kind.FINAL).first()
    if december is None:
        return
    organisation, renewal = participant.organisation, participant.renewals.filter(year=year).first()
    fees = {
        PARTICIPATION_FEE: renewal.participation_fee if renewal else ZERO,
        CERTIFICATE_FEE: renewal.certificates * renewal.certificate_fee if renewal else ZERO,
    }
    description = f"For {year}: the last day as a pool participant is {participant.last_date}"
    for code, fee in fees.items():
        items = PendingItem.objects.filter(organisation=organisation, code=code, reference__contains=f"/{year}-")
        items.filter(statement=None).delete()
        lines = StatementLine.objects.filter(
            statement__issue=december, statement__organisation=organisation, code=code, reference=""
        )
        billed: list[StatementLine | PendingItem] = [*lines, *items.order_by("id")]
        difference = fee - sum((each.amount for each in billed), ZERO)
        reference = f"{case_number}/{year}-{len(billed)}"
        add_pending(now, organisation, code, reference, description, difference, corrects=next(iter(billed), None))


@on_record.register
def describe_activity(holding: Holding, hours: range) -> list[str]:
    """Return a sentence for each kind of thing that is on record for a holding in some hours."""
    values = readings([holding.pk], hours)[0]
    values = values[(values != MISSING) & (values != 0)]
    hourly = {
        f"readings that come to {format_number(mwh(values.sum()), 4)} MWh": len(values),
        "offers or bids": len(offers_in(hours, holding_ids=[holding.pk])),
        "interchange schedules": len({each.hour for each in energy_schedule(hours) if each.holding == holding.pk}),
        "operating reserve": len({each.hour for each in provided_in(hours, [holding.pk])}),
    }
    found = [f"{holding} has {what}, in {count_of(count, 'hour')}." for what, count in hourly.items() if count]
    found += [
        f"{holding} has the instruction {each.number}, for {describe_hours(part)}."
        for each, part in _instructions(hours, Q(source=holding) | Q(sink=holding))
    ]
    billed = StatementLine.objects.filter(
        holding=holding, period__in=periods_of(hours), basis="initial", statement__issue__kind=Kind.FINAL
    )
    return found + [
        f"{holding} was billed for {period.name} on {number}. A later statement takes back any part for these hours."
        for period, number in billed.values_list("period", "statement__number").order_by("period").distinct()
    ]


@past_hours_changed.register
def tell_parties(now: datetime, participant: Participant, hours: range, is_settled: bool) -> None:
    """Tell both parties to each of a leaver's instructions that it no longer nets in some past hours, or does again."""
    for each, part in _instructions(hours, Q(source__participant=participant) | Q(sink__participant=participant)):
        subject = f"{each} {'nets again' if is_settled else 'nets nothing'} for {describe_hours(part)}"
        body = f"{participant}'s last day as a pool participant is {participant.last_date} (103.5(5))."
        roles, url = [Role.TRADING, Role.SETTLEMENT], each.get_absolute_url()
        for party in {each.seller, each.buyer}:
            notify(now, Message("instruction.netting_changed", subject, party, roles, body, url, each.number))


def _instructions(hours: range, whose: Q) -> list[tuple[Instruction, range]]:
    return [(each, part) for each in in_force(hours).filter(whose) if (part := overlap(hours, each.hours))]
