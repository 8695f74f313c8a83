"""The statement of all that is outstanding when a defaulter is terminated (103.7(8))."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import numpy as np
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.errors import Refusal
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, hour_of, local_date, overlap
from iso_core.money import MISSING, ZERO, format_money
from iso_core.words import count_of
from markets.dispatch.queries import dispatch_records
from registration.participants.models import Participant
from settlement.defaults.billing import tax_on_waiting
from settlement.defaults.interest import charge_through
from settlement.defaults.models import DefaultedDebt, PaymentDefault
from settlement.defaults.offsets import set_off_account
from settlement.defaults.queries import securities_held
from settlement.defaults.workflows import UNPAID
from settlement.ledger.models import OpenItem, Payment
from settlement.metering.models import ReadingSeries
from settlement.runs.inputs import current_basis, pinned_volumes
from settlement.runs.rules.basis import Basis, RateStretch
from settlement.runs.rules.calculation import calculate
from settlement.runs.rules.codes import describe_code
from settlement.statements.models import Issue, Kind, PendingItem
from settlement.tariff.estimates import unbilled_charges

Line = tuple[str, Decimal]


def bring_up_to_date(actor: Actor, now: datetime, organisation: Organisation) -> list[Payment]:
    """Set off an account and raise its interest to today, and return the set-offs. The caller holds the locks."""
    set_offs = set_off_account(actor, now, organisation)
    for case in PaymentDefault.objects.filter(organisation=organisation, state__in=UNPAID):
        with suppress(Refusal), transaction.atomic():  # staff are told of a missing prime rate elsewhere
            charge_through(now, case, local_date(now))
    return set_offs


def outstanding_amounts(now: datetime, organisation: Organisation) -> tuple[list[Line], list[str]]:
    """Return all that an organisation owes or is owed, billed or not, and what is missing from the estimates."""
    participant = Participant.objects.filter(organisation=organisation).first()
    items = OpenItem.objects.filter(organisation=organisation).exclude(outstanding=0).order_by("id")
    amounts: list[Line] = [(f"{item}, due {item.due_date}", item.outstanding) for item in items]
    written_off = DefaultedDebt.objects.filter(item__organisation=organisation, written_off__gt=0)
    amounts += [(f"{debt}, written off but still owed", debt.written_off) for debt in written_off]
    prepaid = Payment.objects.filter(organisation=organisation, unapplied__gt=0).order_by("id")
    amounts += [(f"Paid in advance, {each}", -each.unapplied) for each in prepaid]
    pending = list(PendingItem.objects.filter(organisation=organisation, statement=None).order_by("id"))
    amounts += [(each.description, each.amount) for each in pending]
    taxable: list[Line] = []
    missing = []
    first = first_period()
    estimates = (
        {each: _estimate(now, participant, each) for each in _unbilled_periods(now, first)} if participant else {}
    )
    for period, (charges, gaps) in (*estimates.items(), *unbilled_charges(organisation, local_date(now)).items()):
        if first and period < first:
            continue
        amounts += [(f"{describe_code(code).title}, {period.name} (estimated)", n) for code, n in charges.items()]
        taxable += charges.items()
        missing += [f"Missing from the estimate for {period.name}: {gap}." for gap in gaps]
    amounts.append(("GST on what is not yet billed", tax_on_waiting(organisation, pending, local_date(now), taxable)))
    return amounts, missing


def termination_statement(now: datetime, participant: Participant, set_offs: list[Payment]) -> list[str]:
    """Return the statement's lines. Positive is owed to the ISO."""
    organisation, today = participant.organisation, local_date(now)
    amounts, missing = outstanding_amounts(now, organisation)
    owed, held = sum((amount for _, amount in amounts), ZERO), securities_held(organisation)
    lines = [(f"Already set off, {each.memo}", each.amount) for each in set_offs]
    lines += [*(line for line in amounts if line[1]), (f"Total at {today}", owed)]
    lines += [(f"Security held, {security} {security.title}", amount) for security, amount in held.items()]
    lines += [("Total less security held", owed - sum(held.values()))] if held else []
    return [
        *(f"{what}: {format_money(amount)}" for what, amount in lines),
        *missing,
        "Energy and tariff charges that are not yet billed are estimated from the data there is. The usual statements "
        "will bill them, with later bases of earlier months.",
    ]


def _unbilled_periods(now: datetime, first: Period | None) -> list[Period]:
    """Return the months after the newest final statements, and any earlier one that has readings but no finals.

    Those before the `first` period are the earlier system's to bill. What is unpaid of them is brought forward.
    """
    billed = set(Issue.objects.filter(kind=Kind.FINAL).values_list("period", flat=True))
    read = set(ReadingSeries.objects.order_by().values_list("period", flat=True).distinct())
    current = Period.of(local_date(now))
    periods = {each for each in read if (first or min(billed, default=each)) <= each <= current}
    period = max(billed).shifted(1) if billed else current.shifted(-1)
    while period <= current:
        periods.add(period)
        period = period.shifted(1)
    return sorted(each for each in periods - billed if first is None or each >= first)


def _estimate(now: datetime, participant: Participant, period: Period) -> tuple[dict[str, Decimal], list[str]]:
    """Return a month's amounts by code, up to the hour of the termination, and what is missing from them."""
    basis = current_basis(period.first_date, min(period.last_date, local_date(now)))
    volumes, is_past = pinned_volumes(basis), np.array(basis.hours) <= hour_of(now)
    volumes[:, ~is_past] = MISSING
    prices = [(cents or 0) if counts else 0 for cents, counts in zip(basis.prices, is_past, strict=True)]
    past = range(basis.hours.start, hour_of(now) + 1)
    rates = [RateStretch(part, each.value) for each in basis.trading_charges if (part := overlap(each.hours, past))]
    rates.append(RateStretch(overlap(basis.hours, past), ZERO))  # energy counts even in an hour that has no rate
    priced = replace(basis, prices=[*prices], trading_charges=rates)
    amounts: defaultdict[str, Decimal] = defaultdict(Decimal)
    for line in calculate(priced, volumes, dispatch_records(basis.hours, basis.dispatches_through)).lines:
        if line.participant_id == participant.pk:
            amounts[line.code] += line.amount
    held, gaps = basis.held_array() & is_past, []
    own = [row for row, each in enumerate(basis.holdings) if each.participant_id == participant.pk]
    for row in own:
        holding = basis.holdings[row]
        if holding.kind != "forward" and (unread := int((held[row] & (volumes[row] == MISSING)).sum())):
            gaps.append(f"{count_of(unread, 'hour')} of readings at {holding.asset}")
    return amounts, gaps + _missing_prices(basis, np.array(basis.hours)[held[own].any(axis=0)].tolist())


def _missing_prices(basis: Basis, hours: list[int]) -> list[str]:
    missing = {
        "the pool price": [hour for hour in hours if basis.prices[hour - basis.hours.start] is None],
        "the trading charge": [hour for hour in hours if not any(hour in each.hours for each in basis.trading_charges)],
        "minute prices": [hour for hour, minutes in basis.minute_prices if minutes is None and hour in hours],
    }
    return [f"{what} for {count_of(len(found), 'hour')}" for what, found in missing.items() if found]
