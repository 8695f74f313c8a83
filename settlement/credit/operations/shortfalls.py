"""Proposing a demand for the part of a shortfall that has not been demanded (103.3(7)(3)).

The caller holds the credit lock.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, time
from decimal import Decimal

from django.db.models import QuerySet
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change
from iso_core.business_days.queries import due_in_business_days
from iso_core.cases.models import Event
from iso_core.cases.operations import make_move, open_case
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Refusal
from iso_core.installation.queries import first_period, is_before_first_period
from iso_core.intervals import at_local, local_date
from iso_core.money import ZERO, format_money
from settlement.credit.models import Security, SecurityDemand
from settlement.credit.positions import Market, Position
from settlement.credit.workflows import CREDIT_STAFF, DEMAND, HELD, OUTSTANDING
from settlement.statements.models import Issue

CREDIT_CHECK = Actor.system("Credit check")
MOST_PROPOSED_WITH_NO_SECURITY = 10  # more shortfalls than this mean that the security has yet to be loaded
_UNLOADED = "Security already held"  # the subject of the deadline for loading it


def _for_shortfalls(*states: str) -> QuerySet[SecurityDemand]:
    return SecurityDemand.objects.filter(ground=SecurityDemand.Ground.SHORTFALL, state__in=states).order_by("id")


def shortfalls_demanded(organisation_id: int) -> list[SecurityDemand]:
    """Return an organisation's outstanding demands for a shortfall."""
    return list(_for_shortfalls(*OUTSTANDING).filter(organisation=organisation_id))


def _not_demanded(position: Position, demanded: Sequence[SecurityDemand]) -> Decimal:
    """Return the shortfall that would be left if some demands were met."""
    cover = max([position.cover, *(each.cover_needed or ZERO for each in demanded)])
    prepaid = sum((each.amount for each in demanded if each.is_prepayment), ZERO)
    return max(position.obligation - cover - prepaid, ZERO)


def _let_go_today(now: datetime) -> defaultdict[int, Decimal]:
    """Return, by organisation, the shortfall that staff have chosen today not to pursue."""
    gone = Event.objects.filter(move="drop", user=None, actor_name=CREDIT_CHECK.name).values("case")
    today = _for_shortfalls("dropped", "withdrawn").filter(moved_at__gte=at_local(local_date(now), time()))
    found: defaultdict[int, Decimal] = defaultdict(Decimal)
    for each in today.exclude(pk__in=gone):
        found[each.organisation_id] = max(found[each.organisation_id], each.amount)
    return found


def propose_demands(now: datetime, positions: list[Position]) -> None:
    """Keep a proposal in step with each shortfall. One that staff let go is raised again that day only if it grows."""
    if is_before_first_period(now):
        drop_early_proposals(now)
        return
    if _awaits_opening_security(now, positions):
        _drop_all(now, "The security that is already held has yet to be loaded.")
        return
    proposed = {each.organisation_id: each for each in _for_shortfalls("proposed")}
    let_go, outstanding = _let_go_today(now), defaultdict(list)
    for each in _for_shortfalls(*OUTSTANDING):
        outstanding[each.organisation_id].append(each)
    for position in positions:
        organisation, demanded = position.organisation, outstanding[position.organisation.pk]
        if proposal := proposed.pop(organisation.pk, None):
            _follow(now, proposal, position, demanded)
        elif (amount := _not_demanded(position, demanded)) > let_go[organisation.pk]:
            demand = SecurityDemand(
                organisation=organisation, title=f"Security from {organisation}", ground="shortfall", amount=amount
            )
            note = f"This is on top of what is demanded in {_named(demanded)}." if demanded else ""
            open_case(CREDIT_CHECK, now, DEMAND, demand, note=note)
    for proposal in proposed.values():  # its organisation may have no position left at all
        follow_proposals(now, proposal.organisation)


def drop_early_proposals(now: datetime) -> None:
    """Drop every proposal while an earlier system still runs the market."""
    if is_before_first_period(now):
        _drop_all(now, "The first period has not begun.")
        close_deadlines(now, open_deadlines(_UNLOADED), cancel=True)


def _drop_all(now: datetime, note: str) -> None:
    for proposal in _for_shortfalls("proposed"):
        make_move(CREDIT_CHECK, now, proposal, "drop", note=note)


def _awaits_opening_security(now: datetime, positions: list[Position]) -> bool:
    """Return whether a market was taken over without its security, and keep one item in the queue that says so."""
    if first_period() is None:
        return False
    is_many = sum(1 for each in positions if each.shortfall) > MOST_PROPOSED_WITH_NO_SECURITY
    if not is_many or Issue.objects.exists() or Security.objects.filter(state__in=HELD).exists():
        close_deadlines(now, open_deadlines(_UNLOADED))
        return False
    if not open_deadlines(_UNLOADED).exists():
        title = "Load the security already held. Many participants are short of cover, and no demand is proposed yet"
        due_at, url = due_in_business_days(now, 1), reverse("loads:new", query={"kind": "securities"})
        set_deadline(now, _UNLOADED, "load", title=title, due_at=due_at, roles=CREDIT_STAFF, url=url)
    return True


def follow_every_proposal(now: datetime) -> None:
    """Bring all proposals into line with their positions, and make no new one."""
    if proposals := list(_for_shortfalls("proposed").select_related("organisation__participant")):
        market = None
        for proposal in proposals:
            with suppress(Refusal):  # the Credit page tells staff why there is no position
                market = market or Market(local_date(now))
                position = market.position(proposal.organisation).giving_time_to_renew()
                _follow(now, proposal, position, shortfalls_demanded(proposal.organisation_id))


def follow_proposals(now: datetime, organisation: Organisation) -> None:
    """Bring an organisation's proposal, if it has one, into line with its position."""
    for proposal in _for_shortfalls("proposed").filter(organisation=organisation):
        with suppress(Refusal):  # the Credit page tells staff why there is no position
            position = Market(local_date(now)).position(organisation).giving_time_to_renew()
            _follow(now, proposal, position, shortfalls_demanded(organisation.pk))


def _follow(now: datetime, proposal: SecurityDemand, position: Position, demanded: Sequence[SecurityDemand]) -> None:
    if amount := _not_demanded(position, demanded):
        change(proposal, amount=amount, most_proposed=max(proposal.most_proposed or ZERO, proposal.amount))
    else:
        note = f"The shortfall is demanded in {_named(demanded)}." if position.shortfall else "The shortfall has gone."
        make_move(CREDIT_CHECK, now, proposal, "drop", note=note)


def require_still_short(now: datetime, proposal: SecurityDemand, amount: Decimal) -> None:
    """Refuse if the shortfall of a proposal has gone, has been demanded, or has fallen below the amount to be sent."""
    position = Market(local_date(now)).position(proposal.organisation)
    demanded = shortfalls_demanded(proposal.organisation_id)
    left = _not_demanded(position, demanded)
    if not position.shortfall:
        message = f"{proposal.organisation} is covered now, so there is nothing to demand. Drop this proposal."
    elif not left:
        message = f"The shortfall is already demanded in {_named(demanded)}. Drop this proposal."
    elif left < min(amount, max(proposal.amount, proposal.most_proposed or ZERO)):
        message = f"The shortfall has fallen to {format_money(left)} since this was proposed. Demand up to that."
    else:
        return
    raise Refusal(message, code="stale_proposal", rule="103.3(7)(3)")


def _named(demands: Sequence[SecurityDemand]) -> str:
    return ", ".join(map(str, demands))
