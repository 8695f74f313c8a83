from iso_core.accounts.models import Delegation
from iso_core.accounts.whose import PUBLIC
from iso_core.web import columns
from iso_core.web.tables import Table
from registration.participants.models import Holding, Participant
from registration.participants.queries import HOLDINGS, PARTICIPANTS


class ParticipantTable(Table):
    row_type, whose, annotated = Participant, PARTICIPANTS, ("assets",)

    code = columns.LinkColumn("ID")
    name = columns.Column("Legal name", accessor="organisation__name")
    status = columns.BadgeColumn()
    assets = columns.NumberColumn("Active assets")


class HoldingTable(Table):
    row_type, whose, annotated = Holding, HOLDINGS, ("current_status",)

    asset = columns.Column("Asset ID", accessor="asset__code", css="key")
    name = columns.Column(accessor="asset__name")
    participant = columns.Column("Participant ID", accessor="participant__code")
    holder = columns.Column("Participant", accessor="participant__organisation__name")
    direction = columns.Column("Type", accessor="asset__direction")
    kind = columns.Column(accessor="asset__kind")
    status = columns.BadgeColumn("Status", accessor="current_status")
    spans = columns.Column("Held", orderable=False)

    def render_spans(self, record: Holding) -> str:
        return "; ".join(map(str, record.spans))

    value_spans = render_spans

    def value_status(self, value: str) -> str:
        return value.capitalize()


class PublicHoldingTable(HoldingTable):
    whose = PUBLIC


class PublicParticipantTable(Table):
    row_type, whose = Participant, PUBLIC

    code = columns.Column("ID", css="key")
    name = columns.Column("Legal name", accessor="organisation__name")
    status = columns.BadgeColumn()


class AgentTable(Table):
    row_type, whose = Delegation, PUBLIC

    agent = columns.Column(accessor="agent__name", verbose_name="Agent")
    principal = columns.Column("Acts for", accessor="principal__name")
    principal_code = columns.Column("Participant ID")
    start_date = columns.DateColumn("From")
    end_date = columns.DateColumn("Until")
