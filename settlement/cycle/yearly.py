"""The trading charge (103.6(5)) and the recovery of load settlement costs (103.6(8))."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money, format_number, format_rate, round_cents, round_to
from iso_core.notices.operations import Message, notify
from iso_core.rates.catalogue import GST, TRADING_CHARGE
from iso_core.rates.operations import set_rate
from iso_core.rates.queries import rate_on
from registration.participants.models import Participant
from settlement.cycle.load_settlement import (
    bill_agent,
    check_due_date,
    keep_year,
    shares_of,
    standing_documents,
    title_of,
)

NOTICE = timedelta(days=30)  # 103.6(5)(3)


@transaction.atomic
def set_trading_charge(
    *,
    actor: Actor,
    now: datetime,
    iso_costs: Decimal,
    commission_costs: Decimal,
    surveillance_costs: Decimal,
    forecast_mwh: Decimal,
    effective_date: date,
) -> Decimal:
    """Set the charge to three bodies' costs over the year's forecast MWh, and give every participant notice."""
    actor.require(Role.ISO_SETTLEMENT)
    if effective_date < (earliest := local_date(now) + NOTICE):
        raise Refusal(
            f"Participants get 30 days' notice, so the earliest date is {earliest}.",
            code="short_notice",
            rule="103.6(5)(3)",
        )
    costs = iso_costs + commission_costs + surveillance_costs
    value = round_to(costs / forecast_mwh, 4)
    set_rate(
        actor=actor,
        now=now,
        definition=TRADING_CHARGE,
        effective_date=effective_date,
        value=value,
        caller_announces=True,
    )
    subject = f"The trading charge is ${format_rate(value)}/MWh from {effective_date}"
    body, url = (
        f"It is {format_money(costs)} of costs over {format_number(forecast_mwh, 0)} MWh (103.6(5)).",
        reverse("rates:list"),
    )
    everyone = Participant.objects.exclude(status=Participant.Status.TERMINATED).select_related("organisation")
    notify(now, *(Message("trading_charge.set", subject, each.organisation, body=body, url=url) for each in everyone))
    return value


@transaction.atomic
def invoice_load_settlement(
    *, actor: Actor, now: datetime, year: int, costs: Decimal, volumes: dict[Organisation, Decimal], due_date: date
) -> None:
    """Invoice each load settlement agent for its share of the year's load."""
    actor.require(Role.ISO_SETTLEMENT)
    lock("ledger")
    title, today = title_of(year), local_date(now)
    if standing_documents(year).exists():
        raise Conflict(f"{title} have already been invoiced. Correct or cancel them from Books, Load settlement.")
    check_due_date(now, due_date)
    keep_year(year, costs, volumes)
    for agent, (amount, sharing) in shares_of(costs, volumes).items():
        tax = ZERO if agent.gst_exempt else round_cents(amount * rate_on(GST, today) / 100)
        working = f"{title}: {sharing}, and GST of {format_money(tax)}"
        item = bill_agent(now, agent, working, amount, tax, due_date, is_taxed=not agent.gst_exempt)
        record(actor, now, "invoice.issued", f"Invoiced {item}: {working}", organisation=agent)
        body = f"{working} (103.6(8)). {format_money(item.amount)} is due on {due_date}."
        notify(
            now,
            Message(
                "invoice.issued",
                f"Invoice {item}",
                agent,
                body=body,
                url=reverse("ledger:accounts"),
                reference=item.reference,
            ),
        )
