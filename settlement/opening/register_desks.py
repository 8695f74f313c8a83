"""The lists of opening statuses and opening agents, with the buttons that take a row out."""

from typing import Any

import django_filters

from iso_core.accounts.roles import STAFF
from iso_core.accounts.whose import for_staff
from iso_core.actions.declaring import Action, Page
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.tables import Table
from registration.applications.models import AgentAppointment
from registration.applications.workflows import AGENT, REGISTRARS, REVIEW
from registration.participants.models import OpeningStatus, Participant
from settlement.opening import agents, statuses
from settlement.opening.window import marked_if_fixed, unless_fixed


def _review_if_readable(record: OpeningStatus, table: Any) -> str | None:
    """Return the address of a suspension's case, for staff who can open it."""
    is_readable = table.request.actor.has(*REVIEW.staff_readers)
    return record.suspension.get_absolute_url() if record.suspension and is_readable else None


class OpeningStatusTable(Table):
    row_type, whose = OpeningStatus, for_staff()

    participant = columns.LinkColumn(
        "ID", accessor="participant__code", linkify=lambda record: record.participant.get_absolute_url()
    )
    name = columns.Column("Participant", accessor="participant__organisation__name", css="wide-only")
    status = columns.BadgeColumn("As loaded")
    registered_date = columns.DateColumn("Registered", css="wide-only")
    suspended_date = columns.DateColumn("Suspended", css="wide-only")
    last_date = columns.DateColumn("Last day", accessor="participant__last_date")
    current_status = columns.BadgeColumn("Now", accessor="participant__status", css="wide-only")
    suspension = columns.LinkColumn(
        "Case",
        accessor="suspension__number",
        css="nowrap",
        linkify=_review_if_readable,
    )


class OpeningStatusFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label="As loaded", choices=Participant.Status.choices)


class OpeningAgentTable(Table):
    row_type, whose = AgentAppointment, for_staff(*AGENT.staff_readers)

    number = columns.LinkColumn("Case", css="nowrap")
    participant = columns.Column("Participant ID", accessor="organisation__participant__code")
    agent = columns.Column("Agent", accessor="counterparty__name")
    agent_id = columns.Column("Its ID or reference", accessor="counterparty__known_as", orderable=False)
    scopes = columns.Column("Scope", accessor="scope_names", orderable=False)
    start_date = columns.DateColumn("From", css="wide-only")
    end_date = columns.DateColumn("Until", css="wide-only")
    state = columns.BadgeColumn("Status")


STATUSES = Desk(
    "opening-statuses",
    "Opening statuses",
    "Who was active, suspended or terminated when the market was taken over. A suspension is lifted on its case.",
    allow(*STAFF),
    lambda actor: marked_if_fixed(
        OpeningStatus.objects.select_related("participant__organisation", "suspension").order_by("participant__code")
    ),
    OpeningStatusTable,
    [
        Action(
            "remove",
            "Take out",
            allow(*REGISTRARS),
            statuses.take_out_status,
            intro="The participant is active again, and holds its assets as the asset list gave them.",
            on=EACH_ROW,
            when=unless_fixed(statuses.INSTEAD),
            done="Took out {row}.",
            page=Page(is_dangerous=True),
        )
    ],
    filters=OpeningStatusFilter,
    search=["participant__code", "participant__organisation__name"],
    file_kind="statuses",
)
AGENTS = Desk(
    "opening-agents",
    "Opening agents",
    "Appointments that were in force when the market was taken over. Each is narrowed or ended on its case.",
    allow(*AGENT.staff_readers),
    lambda actor: marked_if_fixed(
        AgentAppointment.objects.exclude(loaded_terms="")
        .exclude(state=agents.TAKEN_OUT)
        .select_related("organisation__participant", "counterparty__participant")
        .order_by("organisation__participant__code", "id")
    ),
    OpeningAgentTable,
    [
        Action(
            "remove",
            "Take out",
            allow(*REGISTRARS),
            agents.take_out_agent,
            intro="It is for an appointment that was loaded by mistake. The agent's access stops, and nobody is told.",
            on=EACH_ROW,
            when=unless_fixed(agents.INSTEAD),
            done="Took out {row}.",
            page=Page(is_dangerous=True),
        )
    ],
    search=["organisation__participant__code", "organisation__name", "counterparty__name"],
    file_kind="agents",
)
