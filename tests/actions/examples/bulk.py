"""Anybody with a role acts in bulk on what they could act on singly, tried on marking a notice as read."""

from iso_core.accounts.roles import MEMBERS
from iso_core.notices.models import Notice
from iso_core.notices.operations import Message, notify
from tests.actions.harness import AGENTS, ALL_STAFF, OWN_USERS, Ask, example
from tests.conftest import NOW


@example("bulk.act", may=OWN_USERS | AGENTS | ALL_STAFF)
def _(people):
    notify(NOW, Message("trading_charge.set", "A new charge", people.genco.organisation, MEMBERS))
    key = str(Notice.objects.latest("id").pk)
    return Ask(
        data={"action": "notices.read", "rows": key},
        api_data={"action": "notices.read", "rows": [key]},
        names_owner=False,
    )
