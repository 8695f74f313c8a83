"""The security that the ISO needs before it approves an application (201.1(4)(a)) or a transfer (103.3(2)).

A refusal, the Credit page, the case's page and the API all ask these functions.
"""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.cases.queries import cases
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, local_date
from iso_core.money import ZERO, format_money
from registration.applications.models import Application, RegistrationUpdate
from registration.applications.operations.applying import obstacles_to_approval
from registration.participants.models import Holding, Participant
from settlement.credit.holders import Transfer
from settlement.credit.positions import Market, Position


@dataclass(frozen=True)
class Need:
    """The position that approving a case would give, if it can be worked out, and what is in the way."""

    case: Application | RegistrationUpdate
    position: Position | None
    obstacles: list[str]


def _needs_and_has(position: Position) -> str:
    needs, has = format_money(position.security_required), format_money(position.security_held)
    return f"needs {needs} of security, and has {has} (103.3(2))."


def _as_applicant(now: datetime, organisation: Organisation, estimate_mwh: Decimal | None) -> Position:
    return Market(local_date(now)).position(organisation, applying_with=estimate_mwh or ZERO)


def applicant_s_shortfall(now: datetime, organisation: Organisation, estimate_mwh: Decimal) -> list[str]:
    """Return a sentence if an applicant lacks the security that its estimate calls for."""
    position = _as_applicant(now, organisation, estimate_mwh)
    return [f"It {_needs_and_has(position)}"] if position.shortfall else []


def _as_transferee(
    now: datetime, holding: Holding, transferee: Participant, first_day: date
) -> tuple[Position, list[str]]:
    """Return a transferee's position with the asset, at today's price, and a sentence if that bars the transfer.

    It is the worst of the first day and any later one on which it takes over another asset. An asset that adds no net
    consumption is never barred.
    """
    market, transfer = Market(local_date(now)), Transfer(holding.pk, transferee.pk, first_day)
    before, after = (market.volumes.on(first_day, each).metered[transferee.pk] for each in (None, transfer))
    days = [first_day, *sorted(market.volumes.holders.days_of_taking_over(transferee.pk, after=first_day))]
    positions = (market.on(day, transfer).position(transferee.organisation) for day in days)
    worst = min(positions, key=lambda each: each.headroom)
    is_barred = after > before and worst.shortfall
    return worst, [
        f"From {worst.as_of}, with {holding.asset}, {transferee} {_needs_and_has(worst)}"
    ] if is_barred else []


def transferee_s_shortfall(now: datetime, holding: Holding, transferee: Participant, first_day: date) -> list[str]:
    """Return a sentence if a transferee would lack security. It has the transferee's figures: keep it from others."""
    lock("credit")  # so that none is released while the transfer is approved
    return _as_transferee(now, holding, transferee, first_day)[1]


def need_for(now: datetime, case: Application | RegistrationUpdate) -> Need:
    """Return what approving an open application or transfer needs. The caller decides who may see it."""
    try:
        if isinstance(case, Application):
            return Need(
                case, _as_applicant(now, case.organisation, case.estimate_mwh), obstacles_to_approval(now, case)
            )
        assert case.holding and case.counterparty and case.effective_date
        first_day = max(case.effective_date, local_date(now) + ONE_DAY)
        return Need(case, *_as_transferee(now, case.holding, case.counterparty.participant, first_day))
    except Refusal as refusal:
        return Need(case, None, [refusal.message])


def needs_of(actor: Actor, now: datetime, organisation: Organisation) -> list[Need]:
    """Return the needs of an organisation's open application and of transfers to it, where the actor sees the case."""
    applications = cases(actor, Application).filter(organisation=organisation, closed_at=None)
    transfers = cases(actor, RegistrationUpdate).filter(counterparty=organisation, closed_at=None)
    return [need_for(now, case) for case in (*applications, *transfers)]


def shown_position(actor: Actor, now: datetime, organisation: Organisation) -> Position:
    """Return an organisation's position today. An applicant's is on its estimate, which a draft keeps from staff."""
    application = Application.objects.filter(organisation=organisation, closed_at=None).first()
    if application and not (actor.is_staff and application.standing.private):
        return _as_applicant(now, organisation, application.estimate_mwh)
    return Market(local_date(now)).position(organisation)
