"""Opening agents: appointments that the ISO approved before it took the market over (201.2).

Each becomes an approved case, which then ends or is narrowed as any other.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Organisation
from iso_core.accounts.roles import role_names
from iso_core.audit.operations import change
from iso_core.cases.operations import amend_quietly, bring_in_case
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.files import Column, Layout, Table, read_table
from iso_core.intervals import local_date
from iso_core.loads.kinds import Loading, Outcome
from iso_core.words import some_of
from registration.applications.models import AgentAppointment
from registration.applications.rules import AGENT_SCOPES
from registration.applications.workflows import AGENT, REGISTRARS
from registration.participants.models import Participant
from registration.participants.rules import Days
from settlement.opening.parties import organisations_by_id, parse_roles, read_known_ids
from settlement.opening.window import require_no_issue

LAYOUT = Layout(
    "a list of agents",
    [
        Column("participant", "participant id", "pool participant id", "principal"),
        Column("agent", "agent id", sparse=True),
        Column("agent_name", optional=True),
        Column("scope", "scopes", "roles"),
        Column("start_date", "first day", "from", optional=True),
        Column("end_date", "last day", "until", optional=True),
    ],
    void=["ended", "expired", "revoked", "terminated", "inactive", "pending", "requested"],
)
TAKEN_OUT = "withdrawn"  # the state of a loaded appointment that was a mistake
INSTEAD = "A participant appoints an agent with a request of its own, and the case has the steps that end or narrow it."


@dataclass(frozen=True)
class AgentRow:
    """One appointment. `agent` is an ID or a reference, and is empty for a company that only `agent_name` names."""

    row: int
    participant: str
    agent: str | None
    agent_name: str | None
    scope: tuple[str, ...]
    start_date: date | None
    end_date: date | None

    @property
    def terms(self) -> str:
        return f"{role_names(self.scope)}, {Days(self.start_date, self.end_date)}"


def load_agents(loading: Loading) -> Outcome:
    """Store appointments that are already approved. It tells nobody."""
    table = read_table(loading.source, loading.options, LAYOUT)
    rows = table.records(
        AgentRow,
        read_known_ids(table, set(Participant.objects.values_list("code", flat=True))),
        table.ids("agent"),
        table.texts("agent_name"),
        table.parsed("scope", lambda text: parse_roles(text, AGENT_SCOPES)),
        table.dates("start_date"),
        table.dates("end_date"),
    )
    return _Appointments(loading, table).store(rows)


class _Appointments:
    """One file's appointments, laid over those that earlier files gave."""

    def __init__(self, loading: Loading, table: Table) -> None:
        self.loading, self.table, self.today = loading, table, local_date(loading.now)
        self.outcome, self.known = Outcome("appointment"), organisations_by_id()
        loaded = AgentAppointment.objects.exclude(loaded_terms="").select_related(
            "delegation", "organisation", "counterparty__participant"
        )
        self.stored = {(each.organisation_id, each.counterparty_id): each for each in loaded if each.state != TAKEN_OUT}
        # An outside agent is still known by its name after its appointments are taken out, as it may have users.
        agents = [each.counterparty for each in loaded if each.counterparty]
        self.outsiders = {each.name.casefold(): each for each in agents if not hasattr(each, "participant")}
        self.named = {each.name.casefold(): each for each in self.known.values() if hasattr(each, "participant")}
        self.delegations: dict[tuple[int, int], list[Delegation]] = defaultdict(list)
        for delegation in Delegation.objects.all():
            self.delegations[delegation.principal_id, delegation.agent_id].append(delegation)

    def store(self, rows: dict[int, AgentRow]) -> Outcome:
        changed, over = [], []
        seen: dict[tuple[str, str], int] = {}
        for index, row in rows.items():
            if not (parties := self._parties(index, row)):
                continue
            principal, agent = parties
            what = f"{agent} for {principal.known_as}"
            case = self.stored.get((principal.pk, agent.pk))
            if not case and row.end_date and (row.start_date or date.min) <= row.end_date < self.today:
                over.append(what)
            elif (first := seen.setdefault((principal.reference, agent.reference), row.row)) != row.row:
                self.table.fault(index, "agent", f"row {first} already has {what}. Give all of its scopes in one row")
            elif self.outcome.tally(what, case.loaded_terms if case else None, row.terms):
                self._check(index, row, principal, agent, case)
                changed.append((row, principal, agent, case))
        if changed:
            require_no_issue(INSTEAD)
            lock("agents")
        self.table.refuse_if_any()
        for each in changed:
            self._save(*each)
        if over:
            self.outcome.warnings.append(f"Appointments that are already over are left out: {some_of(over)}.")
        self.outcome.totals = [
            ("Appointments", f"{len(seen):,}"),
            ("Participants", f"{len({principal for principal, _ in seen}):,}"),
            ("Agents", f"{len({agent for _, agent in seen}):,}"),
        ]
        return self.outcome

    def _parties(self, index: int, row: AgentRow) -> tuple[Organisation, Organisation] | None:
        """Return a row's principal and its agent, which is not yet stored if it is new, or note why there are none."""
        principal, name = self.known[row.participant], (row.agent_name or "").casefold()
        if row.agent in self.known:
            return principal, self.known[row.agent or ""]
        if row.agent or not name:
            cause = "give a participant's ID or an organisation's reference, or leave it empty and give an agent_name"
            self.table.fault(index, "agent", cause)
        elif name in self.named and name not in self.outsiders:
            cause = f"{self.named[name].known_as} has this name. If it is the agent, give that ID in the agent column"
            self.table.fault(index, "agent_name", cause)
        else:
            return principal, self.outsiders.setdefault(name, Organisation(name=row.agent_name or ""))
        return None

    def _check(
        self, index: int, row: AgentRow, principal: Organisation, agent: Organisation, case: AgentAppointment | None
    ) -> None:
        days = Days(max(row.start_date or self.today, self.today), row.end_date)
        others = [each for each in self.delegations[principal.pk, agent.pk] if not case or each != case.delegation]
        if agent == principal:
            self.table.fault(index, "agent", "a participant cannot be its own agent")
        elif gone := next((each for each in (principal, agent) if _is_terminated(each)), None):
            self.table.fault(index, "participant", f"{gone.known_as} is terminated, so it neither has nor is an agent")
        elif row.end_date and row.start_date and row.end_date < row.start_date:
            self.table.fault(index, "end_date", f"it is before the first day, {row.start_date}")
        elif row.end_date and row.end_date < self.today:
            self.table.fault(index, "end_date", f"it has gone by. End {case}, or take it out")
        elif case and (case.closed_at or case.events.filter(move="reduce_scope").exists()):
            self.table.fault(index, "scope", f"{case} has since been ended or narrowed. Take it out first")
        elif any(days.touches(Days(each.start_date, each.end_date)) for each in others):
            self.table.fault(index, "agent", f"{agent} has been appointed here for some of those days")

    def _save(self, row: AgentRow, principal: Organisation, agent: Organisation, case: AgentAppointment | None) -> None:
        actor, now, file_name = self.loading.actor, self.loading.now, self.loading.source.name
        days = {"start_date": row.start_date or self.today, "end_date": row.end_date}
        values = {"scope": list(row.scope), "loaded_terms": row.terms, **days}
        if case and case.delegation:
            change(case.delegation, roles=list(row.scope), **days)
            amend_quietly(actor, now, case, f"Corrected from {file_name}", row.terms, **values)
            return
        if agent.pk is None:
            agent.save()
            self.outcome.side_effects.append(f"Sets up {agent}, which is an agent and not a participant")
        delegation = Delegation.objects.create(
            principal=principal, principal_code=principal.known_as, agent=agent, roles=list(row.scope), **days
        )
        new = AgentAppointment(
            organisation=principal, counterparty=agent, title=f"{agent} as agent", delegation=delegation, **values
        )
        new.state, new.opened_at, new.moved_at = "approved", now, now
        bring_in_case(actor, now, AGENT, new, f"The ISO approved this before. {row.terms}.")


def _is_terminated(organisation: Organisation) -> bool:
    participant = getattr(organisation, "participant", None)
    return participant is not None and participant.status == Participant.Status.TERMINATED


@transaction.atomic
def take_out_agent(*, actor: Actor, now: datetime, row: AgentAppointment) -> AgentAppointment:
    """Undo an appointment that a file gave by mistake. The agent's access stops at once, and nobody is told."""
    actor.require(*REGISTRARS)
    lock("loads")
    require_no_issue(INSTEAD)
    lock("agents")
    row.refresh_from_db()
    if not row.loaded_terms or row.state == TAKEN_OUT:
        raise Conflict(f"{row} is not, or is no longer, opening data.")
    delegation, note = row.delegation, "It was loaded by mistake."
    amend_quietly(actor, now, row, "Taken out", note, state=TAKEN_OUT, delegation=None)
    if delegation:
        delegation.delete()
    return row
