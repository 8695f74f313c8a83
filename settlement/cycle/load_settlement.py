"""Correcting and cancelling a year's load settlement invoices (103.6(8)).

An invoice is never changed. What each agent owes is worked out afresh, and the difference is a further invoice or a
credit note.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Max, QuerySet, Sum
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import next_numbers, record
from iso_core.business_days.queries import business_calendar
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money, format_number, round_cents, round_to, share
from iso_core.notices.operations import Message, notify
from iso_core.rates.catalogue import GST
from iso_core.rates.queries import rate_on
from settlement.cycle.models import LoadSettlementYear
from settlement.defaults.offsets import set_off_as_of
from settlement.defaults.queries import unpaid_after
from settlement.ledger.following import followed
from settlement.ledger.models import Account, OpenItem, Posting, Revenue, subaccount
from settlement.ledger.operations import bill
from settlement.statements.rules import LATE_ISSUE_DAYS

# What each agent owes for a year before GST, with the working.
Shares = dict[Organisation, tuple[Decimal, str]]


@dataclass(frozen=True)
class _Document:
    """An invoice or a credit note, with the GST that the books have for it."""

    item: OpenItem
    tax: Decimal

    @property
    def net(self) -> Decimal:
        return self.item.amount - self.tax


@dataclass(frozen=True)
class _Difference:
    agent: Organisation
    before: Decimal
    after: Decimal
    tax: Decimal
    is_taxed: bool
    working: str

    @property
    def in_words(self) -> str:
        return f"from {format_money(self.before)} to {format_money(self.after)}"


@dataclass(frozen=True)
class StandingYear:
    """What a year's invoices now rest on. Loads that were not kept are read from the invoices, to the nearest MWh."""

    costs: Decimal
    volumes: dict[Organisation, Decimal]
    is_rounded: bool = False


def title_of(year: int) -> str:
    """Return the words with which each of a year's invoices and credit notes starts."""
    return f"Load settlement costs for {year}"


def documents() -> QuerySet[OpenItem]:
    """Return every load settlement invoice and credit note, newest first."""
    return OpenItem.objects.filter(reference__startswith="LS-").select_related("organisation").order_by("-id")


def standing_documents(year: int) -> QuerySet[OpenItem]:
    """Return a year's invoices and credit notes since it was last cancelled, oldest first."""
    of_year = OpenItem.objects.filter(description__startswith=title_of(year)).select_related("organisation")
    cancelled = of_year.filter(description__startswith=f"{title_of(year)}, cancelled")
    return of_year.filter(pk__gt=cancelled.aggregate(last=Max("id", default=0))["last"]).order_by("id")


def invoiced_years() -> list[int]:
    """Return the years that have been invoiced and are not cancelled, newest first."""
    titles = (re.match(r"\D+(\d+)", each) for each in documents().values_list("description", flat=True))
    years = {int(found[1]) for found in titles if found}
    return sorted((year for year in years if standing_documents(year).exists()), reverse=True)


def standing_year(year: int) -> StandingYear | None:
    """Return a year's costs and loads as they were last invoiced or corrected, unless no invoice stands."""
    if kept := LoadSettlementYear.objects.filter(year=year).first():
        agents = Organisation.objects.filter(reference__in=list(kept.volumes)).select_related("participant")
        return StandingYear(kept.costs, {agent: Decimal(kept.volumes[agent.reference]) for agent in agents})
    billed, volumes = _billed(year), {}
    for agent, own in billed.items():
        if found := re.search(r"× ([\d,]+) /", own[-1].item.description):
            volumes[agent] = Decimal(found[1].replace(",", ""))
    costs = sum((each.net for own in billed.values() for each in own), ZERO)
    return StandingYear(costs, volumes, is_rounded=True) if billed else None


def keep_year(year: int, costs: Decimal, volumes: Mapping[Organisation, Decimal]) -> None:
    """Store what a year has just been shared from, for its next correction to start with."""
    terms = {"costs": costs, "volumes": {agent.reference: str(mwh) for agent, mwh in volumes.items()}}
    LoadSettlementYear.objects.update_or_create(year=year, defaults=terms)


def shares_of(costs: Decimal, volumes: Mapping[Organisation, Decimal]) -> Shares:
    """Return each agent's share of the costs, by its load."""
    agents, total = {agent.reference: agent for agent in volumes}, format_number(sum(volumes.values(), ZERO), 0)
    return {
        agents[key]: (amount, f"{format_money(costs)} × {format_number(volumes[agents[key]], 0)} / {total} MWh")
        for key, amount in share(costs, {agent.reference: each for agent, each in volumes.items()}).items()
    }


def bill_agent(
    now: datetime,
    agent: Organisation,
    description: str,
    amount: Decimal,
    tax: Decimal,
    due_date: date,
    *,
    is_taxed: bool,
) -> OpenItem:
    """Number and post an invoice or, for a negative amount, a credit note."""
    reference = f"LS-{next_numbers('LS')[0]:06}"
    item = OpenItem(
        organisation=agent, reference=reference, description=description, due_date=due_date, is_taxed=is_taxed
    )
    bill(now, item, {subaccount(Account.REVENUE, Revenue.OTHER): amount, Account.GST: tax})
    return item


def check_due_date(now: datetime, due_date: date) -> None:
    """Refuse a due date that leaves no time to pay."""
    if due_date <= local_date(now):
        raise Refusal("The due date must be still to come.", code="too_early")


@followed
def correct_load_settlement(
    *,
    actor: Actor,
    now: datetime,
    year: int,
    costs: Decimal,
    volumes: dict[Organisation, Decimal],
    due_date: date,
    reason: str,
) -> list[OpenItem]:
    """Share a year's costs afresh, and invoice or credit each agent the difference. One left out owes nothing."""
    actor.require(Role.ISO_SETTLEMENT)
    check_due_date(now, due_date)
    made = _bring_to(actor, now, year, shares_of(costs, volumes), "corrected", due_date, reason)
    keep_year(year, costs, volumes)
    return made


@followed
def cancel_load_settlement(*, actor: Actor, now: datetime, year: int, reason: str) -> list[OpenItem]:
    """Credit all of a year's invoices. The year can then be invoiced again."""
    actor.require(Role.ISO_SETTLEMENT)
    due_date = business_calendar().after(local_date(now), LATE_ISSUE_DAYS)
    made = _bring_to(actor, now, year, {}, "cancelled", due_date, reason)
    LoadSettlementYear.objects.filter(year=year).delete()
    return made


def _bring_to(
    actor: Actor, now: datetime, year: int, shares: Shares, act: str, due_date: date, reason: str
) -> list[OpenItem]:
    title, billed = title_of(year), _billed(year)
    if not billed:
        raise Conflict(f"{title} have not been invoiced, or are already cancelled.")
    if not (differences := _differences(billed, shares)):
        raise Conflict(f"{title} are already invoiced with those shares. Nothing was changed.")
    numbers = ", ".join(sorted(each.item.reference for own in billed.values() for each in own))
    changes = "; ".join(f"{each.agent.with_id} {each.in_words}" for each in differences)
    actor.require_second_person(Role.ISO_APPROVER, because=f"This changes {numbers}. Before GST: {changes}.")
    made = []
    for each in differences:
        working = f"{each.working}, so " if each.working else ""
        description = f"{title}, {act}: {working}{each.in_words}, and GST of {format_money(each.tax)}"
        item = bill_agent(
            now, each.agent, description, each.after - each.before, each.tax, due_date, is_taxed=each.is_taxed
        )
        if item.amount < 0:
            _set_against_invoices(now, item, [earlier.item for earlier in billed[each.agent]])
        item.refresh_from_db()
        _tell(actor, now, item, f"invoice.{act}", reason)
        made.append(item)
    return made


def _billed(year: int) -> dict[Organisation, list[_Document]]:
    items = list(standing_documents(year))
    postings = Posting.objects.filter(
        account=Account.GST, journal__payment=None, journal__reference__in=[item.reference for item in items]
    )
    taxes, billed = dict(postings.values_list("journal__reference").annotate(Sum("amount"))), defaultdict(list)
    for item in items:
        billed[item.organisation].append(_Document(item, ZERO - taxes.get(item.reference, ZERO)))
    return dict(billed)


def _differences(billed: dict[Organisation, list[_Document]], shares: Shares) -> list[_Difference]:
    """Return what changes for each agent. Its GST is rounded once, on all that it owes for the year."""
    first = next(iter(billed.values()))[0].item
    usual, found = rate_on(GST, first.billed_date or first.due_date), []
    for agent in dict.fromkeys([*billed, *shares]):
        own, (after, working) = billed.get(agent, []), shares.get(agent, (ZERO, ""))
        if after != (before := sum((each.net for each in own), ZERO)):
            percent = _percent(agent, own, usual)
            tax = round_cents(after * percent / 100) - sum(each.tax for each in own)
            found.append(_Difference(agent, before, after, tax, bool(percent), working))
    return found


def _percent(agent: Organisation, own: list[_Document], usual: Decimal) -> Decimal:
    """Return the rate of GST that an agent's first invoice bore, whatever its status or that day's rate is now."""
    expected = ZERO if agent.gst_exempt else usual
    if not own:
        return expected
    net, tax = own[0].net, own[0].tax
    fitting = (each for each in (expected, usual, ZERO) if round_cents(net * each / 100) == tax)
    return next(fitting, round_to(tax * 100 / net, 2))


def _set_against_invoices(now: datetime, note: OpenItem, earlier: list[OpenItem]) -> None:
    """Set a credit note against the invoices that it takes back, the newest first.

    It counts from each one's due date, so that what should never have been billed bears no interest. What was paid by
    then stays on the note, for the ISO to pay back.
    """
    left, credited = -note.amount, ZERO
    for item in reversed(earlier):
        if item.amount < 0:
            credited -= item.amount
            continue
        already = min(credited, item.amount)
        part, day = min(left, item.amount - already), min(item.due_date, local_date(now))
        credited, left = credited - already, left - part
        set_off_as_of(now, item, note, min(part, unpaid_after(item, day)), day)


def _tell(actor: Actor, now: datetime, item: OpenItem, event: str, reason: str) -> None:
    subject = f"{'Invoice' if item.amount > 0 else 'Credit note'} {item}"
    record(actor, now, event, f"{subject}: {item.description}. {reason}", item, item.organisation)
    left = (
        f"{format_money(abs(item.outstanding))} is due{' to you' if item.outstanding < 0 else ''} on {item.due_date}."
    )
    body = f"{item.description} (103.6(8)). {left if item.outstanding else 'Nothing is left to pay on it.'}\n\n{reason}"
    url = reverse("ledger:accounts")
    notify(now, Message(event, subject, item.organisation, [Role.SETTLEMENT], body, url, item.reference))
