"""Appointing agents (201.2).

A suspension leaves appointments as they are: the participant is still registered and liable, and its agent can do no
more than it can. A termination ends them.
"""

from datetime import date, datetime

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Organisation
from iso_core.accounts.roles import role_names
from iso_core.audit.operations import change
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.db import covering, lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, local_date
from iso_core.jobs.operations import SCHEDULER
from registration.applications.models import AgentAppointment
from registration.applications.rules import AGENT_SCOPES, agent_reading
from registration.applications.workflows import ADMINISTRATORS, AGENT, REGISTRARS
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
    """Ask the ISO to approve an agent, for some scopes and days."""
    actor.require(*ADMINISTRATORS)
    lock("agents")
    principal = own_participant(actor).organisation
    if not warranty:
        raise Refusal("The request must include your warranty.", code="no_warranty", rule="201.2(2)(3)")
    if agent == principal:
        raise Refusal("A participant cannot be its own agent.", code="bad_agent")
    _refuse_if_terminated(agent)
    if not scope or not set(scope) <= AGENT_SCOPES.keys():
        raise Refusal(f"An agent's scope is one or more of: {role_names(AGENT_SCOPES)}.", code="bad_scope")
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
    """Approve an appointment, from its first day or from today if that has gone by."""
    actor.require(*REGISTRARS)
    lock("agents")
    _refuse_if_terminated(case.organisation, case.counterparty)
    begin_move(actor, case, "approve")
    if not (authorised and no_preferential_sharing):
        message = "An appointment must be duly authorised, and must not share records preferentially."
        raise Refusal(message, code="not_eligible", rule="201.2(2)")
    participant, start = case.organisation.participant, max(case.start_date, local_date(now))
    if case.end_date and case.end_date < start:
        raise Refusal(f"The appointment's last day, {case.end_date}, has gone by.", code="bad_range")
    parties = {"principal": case.organisation, "agent": case.counterparty}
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
    """End an appointment. The agent's access stops at once."""
    _end(actor, now, case, "end", note, documents)


@transaction.atomic
def narrow_reading(
    *, actor: Actor, now: datetime, case: AgentAppointment, note: str = "", documents: Documents = ()
) -> None:
    """Keep an agent that was appointed before scoped reading to what its scope needs, and tell it."""
    begin_move(actor, case, "narrow")
    _set_scope(actor, now, case, "narrow", case.scope, note, documents)


@transaction.atomic
def reduce_scope(
    *, actor: Actor, now: datetime, case: AgentAppointment, remove: list[str], note: str = "", documents: Documents = ()
) -> None:
    """Take some scopes away from an agent, and tell it. It then reads only what the remaining ones need."""
    begin_move(actor, case, "reduce_scope")
    if not remove or not set(remove) <= set(case.scope):
        raise Refusal(f"Choose among the scopes that the agent has: {role_names(case.scope)}.", code="bad_scope")
    kept = [each for each in case.scope if each not in remove]
    if not kept:
        raise Refusal("That would leave the agent no scope. End the appointment instead.", code="bad_scope")
    _set_scope(actor, now, case, "reduce_scope", kept, f"Taken away: {role_names(remove)}.\n{note}", documents)


def _set_scope(
    actor: Actor, now: datetime, case: AgentAppointment, move: str, scope: list[str], note: str, documents: Documents
) -> None:
    told = f"{note.strip()}\nWhat the agent can now read: {agent_reading(scope)}".strip()
    make_move(actor, now, case, move, note=told, documents=documents, scope=scope)
    if case.delegation:
        change(case.delegation, roles=scope, reads_beyond_scope=False)


@transaction.atomic
def end_agency_of(actor: Actor, now: datetime, participant: Participant) -> None:
    """Close every appointment and request in which a terminated participant is principal or agent, and tell both."""
    lock("agents")
    is_party = Q(organisation=participant.organisation) | Q(counterparty=participant.organisation)
    note = f"{participant.organisation} is no longer a pool participant."
    for case in AgentAppointment.objects.filter(is_party, closed_at=None).select_for_update(no_key=True).order_by("id"):
        if case.delegation:
            _end(actor, now, case, "lapse", note)
        else:
            make_move(actor, now, case, "lapse_request", note=note)


def _end(actor: Actor, now: datetime, case: AgentAppointment, move: str, note: str, documents: Documents = ()) -> None:
    ends = [local_date(now) - ONE_DAY, case.end_date, case.delegation.end_date if case.delegation else None]
    make_move(actor, now, case, move, note=note, documents=documents, end_date=min(filter(None, ends)))
    if case.delegation:
        change(case.delegation, end_date=case.end_date)


def _refuse_if_terminated(*parties: Organisation | None) -> None:
    if gone := Participant.objects.filter(organisation__in=parties, status=Participant.Status.TERMINATED).first():
        message = f"{gone} is no longer a pool participant, so it can neither have nor be an agent."
        raise Refusal(message, code="not_a_participant", rule="201.2(2)(1)")


def expire_agents(*, now: datetime) -> None:
    """Close the cases of appointments that are over. Access has already stopped, because it goes by the date."""
    unclosed = AgentAppointment.objects.filter(closed_at=None)
    is_party = Q(organisation__in=unclosed.values("organisation")) | Q(organisation__in=unclosed.values("counterparty"))
    for participant in Participant.objects.filter(is_party, status=Participant.Status.TERMINATED):
        end_agency_of(SCHEDULER, now, participant)
    for case in unclosed.filter(state="approved", delegation__end_date__lt=local_date(now)):
        make_move(SCHEDULER, now, case, "expire")
