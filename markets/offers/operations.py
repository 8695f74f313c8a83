"""Submitting and restating offers and bids."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import next_numbers, record
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.files import Problems, ReadOptions, Source
from iso_core.intervals import date_and_he, describe_hour, first_hour, hour_of, local_date, start_of
from iso_core.money import ZERO
from iso_core.web.formats import moment
from iso_core.words import count_of, some_of
from markets.directives.operations import announce
from markets.facilities.queries import facility_of, standing_faults
from markets.offers import rules
from markets.offers.layouts import read_offers
from markets.offers.models import Extension, Offer, OfferControl, SurplusOpening
from markets.offers.queries import extended_days, offer_before_surplus, offers_in, surplus_openings_at
from markets.offers.rules import DDS, ENERGY, Bidder, OfferedBlock, Terms
from markets.offers.surplus import open_remaining_steps
from registration.applications.models import RegistrationUpdate
from registration.participants.models import Holding
from registration.participants.queries import holdings
from registration.participants.rules import ALWAYS, Days

_JUST_BEFORE_GATE = rules.TWO_HOURS + timedelta(microseconds=1)


@dataclass(frozen=True)
class Entry:
    """What is asked for one hour. A value left as None keeps the one in force, or else takes its default."""

    hour: int
    blocks: Sequence[OfferedBlock] | None = None
    available_mw: Decimal | None = None
    minimum_stable_mw: Decimal | None = None
    ramp_rate: Decimal | None = None
    start_up_hours: Decimal | None = None
    is_started: bool | None = None
    reason: str = ""

    def over(self, old: Terms | None, maximum_mw: Decimal) -> Terms:
        base = vars(old or Terms((), maximum_mw, Decimal(0), None, None))
        return Terms(
            **{name: value if getattr(self, name) is None else getattr(self, name) for name, value in base.items()}
        )


@transaction.atomic
def submit_entries(
    *,
    actor: Actor,
    now: datetime,
    asset: Holding,
    entries: Sequence[Entry],
    service: str = ENERGY,
    note: str = "",
    is_standing: bool = False,
    is_interchange: bool = False,
) -> list[Offer]:
    """Store the hours that change, under one acknowledgement; or refuse them all, with every reason (203.1(9)).

    An import or export is taken only with `is_interchange`, from a transaction that has passed the checks of 203.6.
    """
    actor.require(Role.TRADING, organisation=asset.participant.organisation)
    if not entries:
        raise Refusal("Nothing was changed, so there is nothing to submit.")
    lock(f"offers {asset.pk}")
    facility, kind = facility_of(asset), asset.asset.kind
    bidder = Bidder(
        asset.asset.direction == "source", kind in ("import", "export"), facility.maximum_mw, facility.is_commissioning
    )
    days = {date_and_he(entry.hour)[0] for entry in entries}
    general = [fault for day in sorted(days) for fault in standing_faults(asset, day)]
    if bidder.is_intertie and not is_interchange:
        general.append("An import or export is offered and changed as an interchange transaction (203.6(5)).")
    hours = range(min(each.hour for each in entries), max(each.hour for each in entries) + 1)
    if len(hours) > 24 * (rules.WINDOW_DAYS + 2):
        raise Refusal(
            "The hours are further apart than the seven-day window.", code="invalid_offer", rule="203.1(2)(2)"
        )
    current = offers_in(hours, service, [asset.pk])
    energy = offers_in(hours, ENERGY, [asset.pk]) if service == DDS else {}
    extended = extended_days(now)
    excused = {day for day in days if now >= rules.noon_gate(day) and _is_held_at_short_notice(asset, day)}
    faults: defaultdict[str, list[int]] = defaultdict(list)
    made = []
    for entry in entries:
        old = current.get((asset.pk, entry.hour))
        terms = entry.over(old.terms if old else None, facility.maximum_mw)
        kinds = rules.restatements(old.terms, terms) if old else None
        kept = old.reason if old and kinds is not None and "available capability" not in kinds else ""
        day = date_and_he(entry.hour)[0]
        is_late = not is_standing and rules.is_past_gate(now, entry.hour, day in extended)
        is_unexplained = is_late and service == ENERGY and bidder.is_source and not (bidder.is_intertie or entry.reason)
        surplus_reason = _surplus_reason(now, old, terms) if old and is_unexplained else None
        passes_gate = surplus_reason is not None or (is_late and _is_export_invited(now, kind))
        reason = entry.reason or (kept if surplus_reason is None else surplus_reason)
        if service == DDS:
            backing = energy.get((asset.pk, entry.hour))
            found = list(rules.dispatch_down_faults(terms, bidder, backing.terms if backing else None))
        else:
            found = list(rules.energy_faults(terms, bidder, bool(reason)))
        if is_standing:
            found += rules.standing_timing_faults(now, entry.hour)
        else:
            found += rules.timing_faults(
                now,
                entry.hour,
                [] if passes_gate else kinds,
                by_noon=service == ENERGY and not bidder.is_intertie and day not in excused,
                has_reason=bool(entry.reason),
                is_extended=day in extended,
            )
        if is_late and old and not (passes_gate or bidder.is_intertie):
            found += _late_faults(entry.hour, old, terms, bidder)
        for fault in found:
            faults[fault].append(entry.hour)
        offer = _offer(asset, entry.hour, terms, service=service, reason=reason, is_standing=is_standing)
        offer.restates = ", ".join(kinds or ())
        is_repeat = old and kinds == [] and old.is_standing == is_standing and old.reason == offer.reason
        if old and is_repeat:
            old.holding = asset  # which spares whoever shows it a query
            offer = old
        made.append(offer)
    if general or faults:
        where = {fault: some_of([describe_hour(hour) for hour in at], 3) for fault, at in faults.items()}
        details = [*general, *(fault if is_standing else f"{at}: {fault}" for fault, at in where.items())]
        message = f"The submission for {asset.asset} is invalid, and none of it was stored."
        raise Refusal(message, code="invalid_offer", rule="203.1(9)", details=details)
    _store(actor, now, asset, [offer for offer in made if offer.pk is None], note)
    return made


def _is_export_invited(now: datetime, kind: str) -> bool:
    """Return whether it is an export's bid while a supply surplus lets that pass the gate (202.5(2)(2)(b))."""
    return kind == "export" and SurplusOpening.Step.MORE_EXPORTS in surplus_openings_at(now)


def _surplus_reason(now: datetime, old: Offer, new: Terms) -> str | None:
    """Return the reason to store with a late restatement that a supply surplus allows, or None if it does not.

    A source may reduce its $0 block while that step is open (202.5(2)(2)(d)), and put it back afterward (202.5(3)).
    """
    if SurplusOpening.Step.LESS_GENERATION in surplus_openings_at(now):
        return rules.SURPLUS if rules.reduces_only_zero_block(old.terms, new) else None
    before = offer_before_surplus(old.holding_id, old.hour) if old.reason == rules.SURPLUS else None
    return before.reason if before and not rules.restatements(before.terms, new) else None


def _late_faults(hour: int, old: Offer, new: Terms, bidder: Bidder) -> Iterator[str]:
    """Yield what forbids a restatement after the two-hour gate, whatever its reason."""
    closed_at = start_of(hour) - _JUST_BEFORE_GATE
    at_gate = offers_in(range(hour, hour + 1), old.service, [old.holding_id], closed_at).values()
    since = [each for each in old.versions if each.submitted_at > closed_at]
    check = rules.late_offer_faults if bidder.is_source and old.service == ENERGY else rules.late_growth_faults
    return check([each.terms for each in (*at_gate, *since, old)], new)


def _store(actor: Actor, now: datetime, asset: Holding, new: list[Offer], note: str) -> None:
    """Save some new versions, if there are any, under one acknowledgement."""
    if new:
        number = f"OF-{next_numbers('OF')[0]:06}"
        for offer in new:
            offer.acknowledgement, offer.note, offer.submitted_at, offer.submitted_by = number, note, now, actor.name
        Offer.objects.bulk_create(new)
        what = "a standing submission" if new[0].is_standing else count_of(len(new), "hour")
        record(actor, now, "offer.submitted", f"{number}: {what} for {asset}", new[0], asset.participant.organisation)


def withdraw_offers(
    actor: Actor,
    now: datetime,
    asset: Holding,
    hours: Collection[int],
    reason: str,
    note: str = "The asset is not held then.",
) -> None:
    """Restate to zero the capability that is offered in some hours. The caller has authorised it."""
    lock(f"offers {asset.pk}")
    current = offers_in(range(min(hours), max(hours) + 1), ENERGY, [asset.pk])
    values = {"service": ENERGY, "reason": reason, "restates": "available capability"}
    new = [
        _offer(asset, hour, Entry(hour, available_mw=ZERO).over(old.terms, ZERO), **values)
        for (_, hour), old in sorted(current.items())
        if hour in hours and old.available_mw
    ]
    _store(actor, now, asset, new, note)


def _is_held_at_short_notice(asset: Holding, day: date) -> bool:
    """Return whether a holder got an asset for a day only after that day's noon gate.

    That is so if a transfer to it was approved then, or its own transfer or retirement was cancelled or lapsed.
    """
    taken = Q(state="approved", counterparty=asset.participant.organisation_id, effective_date=day)
    kept = Q(state="cancelled", holding=asset, effective_date__lte=day)
    changes = RegistrationUpdate.objects.filter(taken | kept, holding__asset=asset.asset_id)
    return changes.filter(moved_at__gte=rules.noon_gate(day)).exists()


def _offer(asset: Holding, hour: int, terms: Terms, **values: object) -> Offer:
    blocks = sorted(terms.blocks, reverse=asset.asset.direction == "sink")
    stored = [[f"{block.price:.2f}", f"{block.mw:.4f}", block.flexible] for block in blocks]
    fields = {name: value for name, value in vars(terms).items() if name != "blocks"}
    return Offer(holding=asset, hour=hour, stored_blocks=stored, **fields, **values)


def submit_offer(
    *, actor: Actor, now: datetime, asset: Holding, hours: range, service: str = "", note: str = "", **terms: Any
) -> list[Offer]:
    """The same terms for each of some hours."""
    entries = [Entry(hour, **terms) for hour in hours]
    return submit_entries(actor=actor, now=now, asset=asset, entries=entries, service=service or ENERGY, note=note)


@transaction.atomic
def submit_standing(*, actor: Actor, now: datetime, asset: Holding, note: str = "", **terms: Any) -> Offer:
    """Set or change a standing offer or bid. For an asset that is still to come, it starts on the first day held."""
    lock(f"offers {asset.pk}")
    today = local_date(now)
    next_open = rules.standing_start(now, today, replaces=False)
    tenure = next((span for span in asset.spans if span.touches(Days(next_open, None))), ALWAYS)
    first_day = max(next_open, tenure.start or next_open)
    earlier = Offer.objects.filter(holding=asset, is_standing=True, hour__lte=first_hour(first_day))
    replaces = (earlier.filter(hour__gte=first_hour(tenure.start)) if tenure.start else earlier).exists()
    entry = Entry(first_hour(max(first_day, rules.standing_start(now, today, replaces))), **terms)
    return submit_entries(actor=actor, now=now, asset=asset, entries=[entry], note=note, is_standing=True)[0]


@transaction.atomic
def submit_file(*, actor: Actor, now: datetime, source: Source, options: ReadOptions) -> list[Offer]:
    actor.require(Role.TRADING)
    own = {each.asset.code: each for each in holdings(actor)}
    problems, entries = Problems(source.name), defaultdict(list)
    for (code, service, hour), (row, values) in read_offers(source, options).items():
        if code not in own:
            problems.add(row, "asset", code, "it is not one of your assets")
        entries[code, service].append(Entry(hour, **values))
    problems.refuse_if_any()
    made, details = [], []
    for (code, service), its in sorted(entries.items(), key=lambda each: (each[0][1] == DDS, each[0][0])):
        try:
            made += submit_entries(actor=actor, now=now, asset=own[code], entries=its, service=service)
        except Refusal as refusal:
            details += [f"{code}, {detail}" for detail in refusal.details or [refusal.message]]
    if details:
        message = f"{source.name} has invalid submissions, and none of it was stored."
        raise Refusal(message, code="invalid_offer", rule="203.1(9)", details=details)
    return made


@transaction.atomic
def submit_control(
    *,
    actor: Actor,
    now: datetime,
    asset: Holding,
    start_date: date,
    parties: str,
    end_date: date | None = None,
    block: int | None = None,
) -> OfferControl:
    actor.require(Role.TRADING, organisation=asset.participant.organisation)
    if end_date and end_date < start_date:
        raise Refusal("The last day is before the first.", code="bad_range")
    control = OfferControl.objects.create(
        holding=asset, start_date=start_date, end_date=end_date, block=block, parties=parties, submitted_at=now
    )
    record(actor, now, "offer.control", f"Offer control of {asset}: {parties}", control, asset.participant.organisation)
    return control


@transaction.atomic
def extend_gates(*, actor: Actor, now: datetime, date: date, until: datetime, reason: str) -> Extension:
    """Hold the gates open for those of a day's hours that have not begun, and tell every participant (201.4(4)).

    If its reason names a surplus, it opens the steps of 202.5 instead, in which no price can change.
    """
    actor.require(Role.ISO_CONTROLLER)
    if date < local_date(now):
        raise Refusal(f"{date} is over, so its offers stand.", code="too_late", rule="201.4(4)")
    if not now < until <= start_of(hour_of(now) + 2):
        raise Refusal("An extension ends no later than the end of the next hour.", code="too_long", rule="201.4(4)(2)")
    if is_for_surplus := "surplus" in reason.casefold():
        open_remaining_steps(actor, now, until, reason)
    else:
        announce(actor, now, f"Submissions for {date} are open until {moment(until)}", reason)
    return Extension.objects.create(date=date, until=until, reason=reason, is_for_surplus=is_for_surplus)
