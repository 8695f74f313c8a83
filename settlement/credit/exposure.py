"""Why the ISO still needs an organisation's security, whatever its position (103.3(2)(2) and 201.1(10)(2))."""

from datetime import date, datetime

from iso_core.accounts.models import Organisation
from iso_core.business_days.queries import close_of_business
from iso_core.intervals import Period, local_date
from iso_core.money import format_money
from registration.participants.hooks import termination_blockers
from registration.participants.models import Participant, Tenure
from settlement.credit.models import SecurityDemand
from settlement.credit.rules.amounts import FINAL_BASIS_MONTHS
from settlement.ledger.models import OpenItem
from settlement.ledger.queries import standing_write_offs
from settlement.statements.models import Issue, Kind


def overdue(now: datetime, organisation: Organisation) -> list[str]:
    """Return a sentence for each debt that is past its due date or written off, and for each missed demand."""
    unpaid = OpenItem.objects.filter(organisation=organisation, outstanding__gt=0).order_by("id")
    written_off = standing_write_offs().filter(organisation=organisation).order_by("id")
    missed = SecurityDemand.objects.filter(organisation=organisation, state="defaulted").order_by("id")
    late = [item for item in unpaid if close_of_business(item.due_date) < now]
    return [
        *(f"{format_money(item.outstanding)} is overdue on {item}." for item in late),
        *(f"{format_money(each.amount - each.set_aside)} of {each.pays} is written off." for each in written_off),
        *(f"The demand {each} was missed, and is still outstanding." for each in missed),
    ]


def has_left(participant: Participant, today: date) -> bool:
    """Return whether a participant is terminated, or is past its last day and only waits to be."""
    return participant.status == Participant.Status.TERMINATED or (participant.last_date or today) < today


def final_basis_awaited(participant: Participant, today: date) -> list[str]:
    """Return a sentence if the last month in which a leaver held an asset is still to be billed on the final basis."""
    last_day = participant.last_date or today
    ends = Tenure.objects.filter(holding__participant=participant).values_list("end_date", flat=True)
    if (held_until := max((min(end or last_day, last_day) for end in ends), default=None)) is None:
        return []
    month = Period.of(held_until)
    carrier = month.shifted(FINAL_BASIS_MONTHS)
    issued = dict(Issue.objects.filter(kind=Kind.FINAL, period__gte=month).values_list("period", "runs"))
    later = [runs for period, runs in issued.items() if period >= carrier]
    # A month that was never billed here gets no later basis.
    if carrier in issued or any(str(month) in runs or month not in issued for runs in later):
        return []
    return [f"{month.name}, its last month, has not had its final basis, which goes on {carrier.name}'s statement."]


def leaver_s_exposure(now: datetime, participant: Participant) -> list[str]:
    """Return a sentence for each thing that a leaver has still to be billed for, or to pay."""
    unsettled = [each for answer in termination_blockers(now, participant) for each in answer]
    return [*final_basis_awaited(participant, local_date(now)), *unsettled]
