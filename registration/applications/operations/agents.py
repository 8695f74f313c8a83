"""Appointing agents (201.2)."""

from datetime import date, datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Organisation
from iso_core.audit.operations import change
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.db import covering, lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, local_date
from iso_core.jobs.operations import SCHEDULER
from registration.applications.models import AgentAppointment
from registration.applications.workflows import AGENT, OWN
from registration.participants.models import Participant
from registration.participants.queries import own_participant

WARRANTY = (
    "We warrant that this is true to the best of our knowledge, and we are bound by all that the agent does or omits"
)


@transaction.atomic
def request_agent(
    *,
    actor: Actor,
    now: datetime,
    agent: Organisation,
    scope: list[str],
    start_date: date,
    end_date: date | None,
    warranty: bool,
    documents: Documents = (),
) -> AgentAppointment:
    actor.require(*OWN)
    principal = own_participant(actor).organisation
    if not warranty:
        raise Refusal("The request must include your warranty.", code="no_warranty", rule="201.2(2)(3)")
    if agent == principal:
        raise Refusal("A participant cannot be its own agent.", code="bad_agent")
    if end_date and end_date < max(start_date, local_date(now)):
        raise Refusal("The last day must not be before the first, or in the past.", code="bad_range")
    appointment = AgentAppointment(
        organisation=principal,
        counterparty=agent,
        title=f"{agent} as agent",
        scope=scope,
        start_date=start_date,
        end_date=end_date,
    )
    return open_case(actor, now, AGENT, appointment, note=f"{WARRANTY}.", documents=documents)


@transaction.atomic
def approve_agent(
    *,
    actor: Actor,
    now: datetime,
    case: AgentAppointment,
    authorised: bool,
    no_preferential_sharing: bool,
    note: str = "",
    documents: Documents = (),
) -> None:
    begin_move(actor, case, "approve")
    if not (authorised and no_preferential_sharing):
        message = "An appointment must be duly authorised, and must not share records preferentially."
        raise Refusal(message, code="not_eligible", rule="201.2(2)")
    participant, start = case.organisation.participant, max(case.start_date, local_date(now))
    if participant.status == Participant.Status.TERMINATED:
        raise Refusal(f"{participant} is no longer a pool participant.", code="not_a_participant", rule="201.2(2)(1)")
    if case.end_date and case.end_date < start:
        raise Refusal(f"The appointment's last day, {case.end_date}, has gone by.", code="bad_range")
    parties = {"principal": case.organisation, "agent": case.counterparty}
    lock("agents")
    if Delegation.objects.filter(covering(start, case.end_date or date.max), **parties).exists():
        raise Conflict(f"{case.agent} is already appointed for some of those days. End that appointment first.")
    delegation = Delegation.objects.create(
        **parties,
        principal_code=participant.code,
        roles=case.scope,
        start_date=start,
        end_date=case.end_date,
    )
    make_move(actor, now, case, "approve", note=note, documents=documents, delegation=delegation, start_date=start)


@transaction.atomic
def end_agent(
    *, actor: Actor, now: datetime, case: AgentAppointment, note: str = "", documents: Documents = ()
) -> None:
    """The agent's access stops at once."""
    yesterday = local_date(now) - ONE_DAY
    make_move(
        actor, now, case, "end", note=note, documents=documents, end_date=min(yesterday, case.end_date or yesterday)
    )
    if case.delegation:
        change(case.delegation, end_date=case.end_date)


def expire_agents(*, now: datetime) -> None:
    """Close the cases of appointments that are over. Access has already stopped, because it goes by the date."""
    for case in AgentAppointment.objects.filter(state="approved", delegation__end_date__lt=local_date(now)):
        make_move(SCHEDULER, now, case, "expire")
