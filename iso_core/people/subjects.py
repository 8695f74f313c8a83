"""What this app's actions are done to."""

import re
from typing import Any

from django.http import Http404

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.queries import MEMBERSHIPS, TOKENS, memberships, tokens
from iso_core.actions.subjects import Row, Value
from iso_core.people import queries


class NumberedRow(Row):
    """A row found by its ID, in an address that may hold any text."""

    def find(self, actor: Actor, key: object) -> Any:
        if not re.fullmatch(r"[0-9]{1,18}", str(key)):
            raise Http404
        return super().find(actor, key)


class MembershipRow(Row):
    """A membership, found by any of the keys that `find_membership` takes."""

    def find(self, actor: Actor, key: object) -> Any:
        if (found := queries.find_membership(actor, str(key))) is None:
            raise Http404
        return found

    def key_of(self, row: Any) -> str:
        return str(row.user.pk if row.user.pk < 0 else row.key)


class OwnMembershipRow(Row):
    """One of the actor's own memberships, found by its organisation's reference."""

    def key_of(self, row: Any) -> str:
        return str(row.organisation.reference)


MEMBERSHIP = MembershipRow(memberships, MEMBERSHIPS, "membership")
OWN_MEMBERSHIP = OwnMembershipRow(
    queries.own_memberships, queries.OWN_MEMBERSHIPS, "membership", "organisation__reference"
)
ORGANISATION = Row(lambda actor: Organisation.objects.all(), queries.ORGANISATIONS, "organisation", "reference")
INVITATION = NumberedRow(queries.invitations, queries.INVITATIONS, "invitation")
RECEIVED_INVITATION = NumberedRow(queries.received, queries.RECEIVED, "invitation")
LINK = Value("key", str)
TOKEN = NumberedRow(tokens, TOKENS, "token")
