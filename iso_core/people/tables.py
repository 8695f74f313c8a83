from iso_core.web.columns import ActionsColumn, BadgeColumn, Column, DateColumn, MomentColumn
from iso_core.web.tables import Table


class TokenTable(Table):
    name = Column("Name", css="key")
    status = BadgeColumn("Status")
    prefix_shown = Column("Starts with", accessor="prefix", css="mono wide-only", orderable=False)
    user = Column("User", order_by="user__name", css="wide-only")
    role_names = Column("Roles", orderable=False, css="wide-only")
    last_used_at = MomentColumn("Last used", default="Never", css="wide-only")
    expires_at = DateColumn("Expires")
    actions = ActionsColumn(
        '{% if record.status == "active" %}{% post_button "Revoke" "tokens:revoke" record.pk tone="danger" '
        'confirm="Revoke this token? Whatever uses it stops working at once." %}{% endif %}'
    )
