"""Anybody with a role marks their own notices as read."""

from iso_core.notices.models import Notice
from iso_core.notices.operations import Message, notify
from tests.actions.harness import AGENTS, ALL_STAFF, OWN_USERS, SETTLERS, Ask, example
from tests.conftest import NOW


@example("notices.read", may=OWN_USERS | SETTLERS)
def _(people):
    notify(NOW, Message("statement.issued", "Your statement", people.genco.organisation))
    return Ask(Notice.objects.get(event="statement.issued"))


@example("notices.read_all", may=OWN_USERS | AGENTS | ALL_STAFF)
def _():
    return Ask(names_owner=False)
