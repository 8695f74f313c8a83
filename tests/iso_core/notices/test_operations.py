from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Organisation
from iso_core.accounts.roles import Role
from iso_core.notices.operations import Message, mark_read, notify
from iso_core.notices.queries import unread_count
from tests.conftest import NOW


def test_an_agent_marking_its_own_inbox_as_read_leaves_its_principals_unread(member, organisation):
    principal = Organisation.objects.create(name="Principal")
    delegation = Delegation.objects.create(
        principal=principal, principal_code="PRIN", agent=organisation, roles=[Role.READ_ONLY], start_date=NOW.date()
    )
    agent = Actor.of(member(organisation))
    notify(NOW, Message("test", "Ours", organisation), Message("test", "Theirs", principal))
    mark_read(actor=agent, now=NOW)
    assert (unread_count(agent), unread_count(agent.acting_for(delegation))) == (0, 1)
