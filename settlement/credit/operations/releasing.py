"""When security may be given up (103.3(7)(6)), and when a leaver's must be (201.1(10)(2)).

The caller holds the credit lock.
"""

from contextlib import suppress
from datetime import date, datetime, timedelta

from django.db.models import Max

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.business_days.queries import close_of_business
from iso_core.cases.operations import set_case_deadline
from iso_core.cases.workflows import Side
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines
from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, local_date
from iso_core.money import format_money
from registration.participants.hooks import refuse_if_blocked
from registration.participants.models import Participant
from settlement.credit.exposure import clear_since, exposure, final_basis_awaited, has_left, overdue
from settlement.credit.models import Security
from settlement.credit.positions import Market
from settlement.credit.rules.amounts import RELEASE_DAYS, TWO_MONTHS_DAYS
from settlement.credit.workflows import HELD, SECURITY
from settlement.ledger.queries import collateral_held


def require_releasable(actor: Actor, now: datetime, case: Security) -> None:
    """Refuse the release that has just been made, if the security is needed. A second record of one seldom is."""
    copies = [each for each in case.copies() if each.state in HELD]
    if not copies or collateral_held(case.number):
        require_not_needed(actor, now, case)
    elif not any(_is_as_good(each, case) for each in copies):
        _refuse_as_needed(overdue(now, case.organisation))


def _is_as_good(copy: Security, case: Security) -> bool:
    """Return whether another record of an instrument gives the same organisation as much cover, for as long."""
    is_as_long = (copy.expiry_date or date.max) >= (case.expiry_date or date.max)
    return copy.organisation_id == case.organisation_id and copy.amount >= case.amount and is_as_long


def _refuse_as_needed(reasons: list[str]) -> None:
    refuse_if_blocked([reasons], "This security is still needed.", code="still_needed", rule="103.3(7)(6)")


def require_not_needed(actor: Actor, now: datetime, case: Security, earlier_expiry: date | None = None) -> None:
    """Refuse if the organisation is left short (103.3(7)(6), (2)(2)), or has anything overdue.

    Exposure that obligations no longer measure needs an approver. Call it after the change, which it undoes.
    """
    organisation, today = case.organisation, local_date(now)
    _refuse_as_needed([*_shortfall(today, organisation, earlier_expiry), *overdue(now, organisation)])
    if reasons := exposure(now, organisation):
        participant: Participant | None = getattr(organisation, "participant", None)
        what, rule = f"{participant or organisation} has given up an asset or a service", "103.3(7)(6)"
        if participant and has_left(participant, today):
            what, rule = f"{participant} has left the pool", "201.1(10)(2)"
        because = " ".join([f"{what}, and the ISO is still exposed to it.", *reasons])
        actor.require_second_person(Role.ISO_APPROVER, because=because, rule=rule)


def _shortfall(today: date, organisation: Organisation, earlier_expiry: date | None) -> list[str]:
    """Return a sentence if cover is short today, when an asset is to be taken over, or after an expiry that is near."""
    market = Market(today)
    position = market.position(organisation)
    if position.shortfall:
        return [f"Its cover would be {format_money(position.shortfall)} short."]
    days = set[date]()
    if position.participant:
        days = market.volumes.holders.days_of_taking_over(organisation.participant.pk, after=today)
    if earlier_expiry and (earlier_expiry - today).days < TWO_MONTHS_DAYS:
        days.add(earlier_expiry + ONE_DAY)
    for day in sorted(days):
        if short := market.on(day).position(organisation).shortfall:
            return [f"Its cover would be {format_money(short)} short from {day}."]
    return []


def watch_releases(now: datetime) -> None:
    """Run the 30 days of 201.1(10)(2) while, and only while, a terminated participant leaves the ISO no exposure."""
    held = Security.objects.filter(state__in=HELD, organisation__participant__status=Participant.Status.TERMINATED)
    cases = list(held.select_related("organisation__participant"))
    clear = {each for each in {case.organisation for case in cases} if _is_clear(now, each)}
    wanted = {case.number: case for case in cases if case.organisation in clear}
    deadlines = Deadline.objects.filter(key="release", subject__startswith=f"{SECURITY.prefix}-", closed_at=None)
    running = set(deadlines.values_list("subject", flat=True))
    if unwanted := running - wanted.keys():
        close_deadlines(now, deadlines.filter(subject__in=unwanted), cancel=True)
    for number in sorted(wanted.keys() - running):
        case, title = wanted[number], "Release the security"
        # What stopped an earlier deadline may have left no other trace.
        stopped = Deadline.objects.filter(key="release", subject=number).aggregate(at=Max("closed_at"))["at"]
        first_day = max(
            clear_since(case.organisation.participant, local_date(now)), local_date(stopped or case.opened_at)
        )
        due_at = close_of_business(first_day + timedelta(days=RELEASE_DAYS))
        set_case_deadline(now, case, "release", title=title, rule="201.1(10)(2)", side=Side.ISO, due_at=due_at)


def _is_clear(now: datetime, leaver: Organisation) -> bool:
    """Return whether a terminated participant has nothing to be billed for or to pay, and no other obligation."""
    today = local_date(now)
    # The first question is the cheapest, and is the one that holds for months.
    if final_basis_awaited(leaver.participant, today) or exposure(now, leaver):
        return False
    with suppress(Refusal):  # with no position, its obligations are not known to be over
        return not overdue(now, leaver) and not Market(today).position(leaver).obligation
    return False
