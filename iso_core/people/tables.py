from typing import Any

from django_tables2 import TemplateColumn

from iso_core.accounts.models import Membership, Token
from iso_core.accounts.queries import MEMBERSHIPS, TOKENS
from iso_core.actions.declaring import Action, Attempt
from iso_core.people import actions as declared
from iso_core.people import queries
from iso_core.people.models import Invitation
from iso_core.web.columns import ActionsColumn, BadgeColumn, Column, DateColumn, MomentColumn
from iso_core.web.tables import Table


class OfferedColumn(ActionsColumn):
    """Buttons whose template can ask `record.offers.NAME` whether one of the named actions is offered on the row."""

    def __init__(self, template_code: str, **named: Action) -> None:
        super().__init__(template_code)
        self.offers = lambda attempt: {name: action.is_offered(attempt) for name, action in named.items()}

    def render(self, record: Any, table: Any, value: Any, bound_column: Any, **more: Any) -> str:
        record.offers = self.offers(Attempt(table.request.actor, table.request.now, record))
        return super().render(record, table, value, bound_column, **more)


class MembershipTable(Table):
    row_type, whose, annotated = Membership, MEMBERSHIPS, ("has_app",)

    name = Column("Name", accessor="user__name", css="key")
    email = Column("E-mail address", accessor="user__email")
    organisation = Column(default="ISO staff", order_by="organisation__name")
    role_names = Column("Roles", orderable=False)
    has_app = Column("Second factor", css="wide-only")
    last_login = DateColumn("Last signed in", accessor="user__last_login", default="Not yet", css="wide-only")
    actions = OfferedColumn(
        """{% if record.offers.roles %}{% button "Roles" "users:roles" record.key %}{% endif %}
        {% if record.offers.reset and record.has_app %}
          {% post_button "Reset authenticator" "users:reset" record.key confirm="Remove their app?" %}{% endif %}
        {% if record.offers.remove %}
          {% post_button "Remove" "users:remove" record.key confirm="Remove this user and revoke their tokens?" %}
        {% endif %}""",
        roles=declared.SET_ROLES,
        reset=declared.RESET,
        remove=declared.REMOVE,
    )

    def render_has_app(self, value: bool) -> str:
        return "Set up" if value else "None"


class InvitationTable(Table):
    row_type, whose, annotated = Invitation, queries.INVITATIONS, ("state",)

    name = Column("Name", css="key")
    email = Column("E-mail address")
    organisation = Column(default="ISO staff", order_by="organisation__name")
    role_names = Column("Roles", orderable=False, css="wide-only")
    state = BadgeColumn("Status")
    inviter_name = Column("Invited by", css="wide-only")
    expires_at = DateColumn("Expires", css="wide-only")
    actions = OfferedColumn(
        """{% if record.offers.resend %}{% post_button "Send again" "users:resend" record.pk %}{% endif %}
        {% if record.offers.withdraw %}{% post_button "Withdraw" "users:withdraw" record.pk %}{% endif %}""",
        resend=declared.RESEND,
        withdraw=declared.WITHDRAW,
    )


class OwnMembershipTable(Table):
    row_type, whose = Membership, queries.OWN_MEMBERSHIPS

    organisation = Column(css="key", order_by="organisation__name")
    known_as = TemplateColumn(template_name="people/known_as.html", verbose_name="ID or reference", orderable=False)
    role_names = Column("Your roles", orderable=False, css="wide-only")
    actions = ActionsColumn(
        """{% if record.organisation == request.actor.own_organisation %}{% badge "In use" "good" %}
        {% else %}{% post_button "Switch to it" "users:switch_organisation" record.organisation.reference %}{% endif %}
        {% button "Leave" "users:leave" record.organisation.reference %}"""
    )


class TokenTable(Table):
    row_type, whose, annotated = Token, TOKENS, ("status",)

    name = Column("Name", css="key")
    status = BadgeColumn("Status")
    prefix_shown = Column("Starts with", accessor="prefix", css="mono wide-only", orderable=False)
    user = Column("User", order_by="user__name", css="wide-only")
    role_names = Column("Roles", orderable=False, css="wide-only")
    issued_by = Column("Issued by", default="Its user", orderable=False, css="wide-only")
    last_used_at = MomentColumn("Last used", default="Never", css="wide-only")
    expires_at = DateColumn("Expires")
    actions = ActionsColumn(
        '{% if record.status == "active" %}{% post_button "Revoke" "tokens:revoke" record.pk tone="danger" '
        'confirm="Revoke this token? Whatever uses it, or a token that it issued, stops working at once." %}'
        "{% endif %}"
    )
