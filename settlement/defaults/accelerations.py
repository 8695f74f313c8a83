"""An earlier settlement date (103.4(21)), which stands for as long as its grounds do."""

from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar
from registration.participants.models import Participant
from settlement.defaults import rules
from settlement.defaults.models import DefaultedDebt
from settlement.ledger.models import Acceleration


def allowed_for(debt: DefaultedDebt, participant: Participant) -> rules.Earlier | None:
    """Return the earlier settlement date that the debtor's record allows for one debt, if any."""
    period, registered, whose = debt.item.period, participant.registered_date, participant.organisation_id
    if period is None or debt.status == DefaultedDebt.Status.ON_TIME:
        return None
    missed = DefaultedDebt.objects.filter(item__organisation=whose).exclude(status=DefaultedDebt.Status.ON_TIME)
    accelerated = Acceleration.objects.filter(organisation=whose, first_period__lte=period, last_period__gte=period)
    # One who has registered again since has lost the date that showed whether this was its first year.
    is_first_year = registered is not None and (
        registered.year == period.year or registered > (debt.accelerated_date or registered)
    )
    return rules.acceleration_allowed(
        period,
        [each for each in missed.values_list("item__period", flat=True) if each],
        is_first_year,
        accelerated.exclude(pk=debt.acceleration_id or 0).exists(),
    )


def follow_acceleration(debt: DefaultedDebt, participant: Participant) -> str:
    """Impose as much of the acceleration that staff chose as the record allows, and say what changed, if anything."""
    if debt.accelerated_date is None or debt.accelerated_from is None:
        return ""
    allowed, before = allowed_for(debt, participant), debt.acceleration
    if allowed and debt.accelerated_day == rules.ONE_DAY_EARLY.business_day:
        allowed = rules.ONE_DAY_EARLY  # never more than staff chose
    if (allowed and allowed.business_day) == (before and before.business_day):
        return ""
    change(debt, acceleration=None)
    if before:
        before.delete()
    if allowed is None:
        return f"The accelerated settlement date has no grounds, and is lifted: {before}."
    last = debt.accelerated_from.shifted(allowed.periods - 1)
    terms = Acceleration.objects.create(
        organisation=participant.organisation,
        business_day=allowed.business_day,
        first_period=debt.accelerated_from,
        last_period=last,
        start_date=debt.accelerated_date,
        end_date=business_calendar().after(last.last_date, allowed.business_day),
    )
    change(debt, acceleration=terms)
    return f"{terms}."
