"""What new values do to those in force, who has to approve that, and who is told. Pages and files both come here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import groupby

from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.db import lock
from iso_core.intervals import ONE_DAY, Period, local_date
from iso_core.money import format_rate
from iso_core.notices.operations import Message, notify
from iso_core.rates.catalogue import TRADING_CHARGE, RateDefinition
from iso_core.rates.hooks import issued_periods, trading_charge_payers
from iso_core.rates.models import Rate
from iso_core.rates.queries import RateHistory, rate_histories

NOTICE = timedelta(days=30)  # 103.6(5)(3)


@dataclass(frozen=True)
class Change:
    """Days in a row on which a rate has one value, or none, and is to have another."""

    rate: RateDefinition
    first_day: date
    last_day: date  # `date.max` if it has no end
    old: Decimal | None
    new: Decimal | None

    def __str__(self) -> str:
        old, new = ("no value" if each is None else format_rate(each) for each in (self.old, self.new))
        days = f"from {self.first_day}" + ("" if self.last_day == date.max else f" to {self.last_day}")
        return f"{self.rate.title} changes from {old} to {new} ({self.rate.unit}), {days}."

    def reaches(self, period: Period) -> bool:
        """Return whether any of its days is in that month."""
        return self.first_day <= period.last_date and period.first_date <= self.last_day

    def lacks_notice(self, now: datetime) -> bool:
        """Return whether it amends the trading charge sooner than 103.6(5)(3) allows."""
        return self.rate == TRADING_CHARGE and self.first_day < local_date(now) + NOTICE


def changes_by(rates: Sequence[Rate]) -> list[Change]:
    """Return what storing these rows would change. Nobody else can store a rate until the transaction ends."""
    lock("rates")
    changes = []
    for before in rate_histories():
        if added := {rate.effective_date: rate.value for rate in rates if rate.name == before.definition.name}:
            changes += _differences(
                before, RateHistory(before.definition, sorted((dict(before.steps) | added).items()))
            )
    return changes


def require_approval(actor: Actor, now: datetime, changes: Sequence[Change]) -> None:
    """Ask for an approver if a change reaches into a month that has statements, or is without the notice it needs."""
    issued = sorted({period for answer in issued_periods() for period in answer}, key=str) if changes else []
    reasons = []
    for change in changes:
        months = [period for period in issued if change.reaches(period)]
        if months or change.lacks_notice(now):
            reasons.append(str(change))
        if months:
            reasons.append(f"Statements have already been issued for {_named(months)}.")
    if is_short := any(change.lacks_notice(now) for change in changes):
        reasons.append(
            f"Participants are owed {NOTICE.days} days' notice of an amended trading charge, and would not get it. "
            "It should be approved only to correct what was entered."
        )
    if reasons:
        actor.require_second_person(
            Role.ISO_APPROVER, because=" ".join(reasons), rule="103.6(5)(3)" if is_short else ""
        )


def announce(now: datetime, changes: Sequence[Change]) -> None:
    """Tell every participant of any change to the trading charge (103.6(5)(3))."""
    if amended := [change for change in changes if change.rate == TRADING_CHARGE]:
        subject = f"The trading charge changes from {amended[0].first_day}"
        body, url = " ".join(map(str, amended)), reverse("rates:list")
        payers = (payer for answer in trading_charge_payers() for payer in answer)
        notify(now, *(Message("trading_charge.set", subject, payer, body=body, url=url) for payer in payers))


def _differences(before: RateHistory, after: RateHistory) -> list[Change]:
    """Return where two histories of a rate differ, leaving out a first value.

    A value for days that had none is a first value, as nothing could be worked out for them. A rider is the exception:
    on a day with no value it is simply not charged.
    """
    rate = before.definition
    turns = [
        (next(days), values)
        for values, days in groupby(_turning_days(after), lambda day: (before.on(day), after.on(day)))
    ]
    last_days = [*(day - ONE_DAY for day, _ in turns[1:]), date.max]
    return [
        Change(rate, first_day, last_day, old, new)
        for (first_day, (old, new)), last_day in zip(turns, last_days, strict=True)
        if old != new and (old is not None or rate.months)
    ]


def _turning_days(history: RateHistory) -> list[date]:
    """Return, in order, each day on which a value or the default can start or lapse."""
    rate = history.definition
    starts = [day for day, _ in history.steps]
    first, last = rate.default_days
    days = {*starts, first, *([last + ONE_DAY] if last < date.max else [])}
    if rate.months:
        for start in starts:
            lapse = start.year * 12 + ((start.month - 1) // rate.months + 1) * rate.months
            days.add(date(lapse // 12, lapse % 12 + 1, 1))
    return sorted(days)


def _named(months: Iterable[Period]) -> str:
    """Return months in words, with those that follow each other as one span."""
    runs = groupby(enumerate(months), lambda each: each[1].year * 12 + each[1].month - each[0])
    spans = ([period.name for _, period in run] for _, run in runs)
    return ", ".join(span[0] if len(span) == 1 else f"{span[0]} to {span[-1]}" for span in spans)
