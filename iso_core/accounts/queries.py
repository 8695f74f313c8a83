from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Token
from iso_core.accounts.roles import Role


def tokens(actor: Actor) -> QuerySet[Token]:
    """The actor's own tokens; for an administrator, those of everyone that they administer."""
    rows = Token.objects.select_related("user").order_by("-id")
    if actor.has(Role.ISO_ADMINISTRATOR):
        return rows
    if actor.has(Role.ADMINISTRATOR):
        return rows.filter(user__organisation=actor.organisation)
    return rows.filter(user=actor.user) if actor.user else rows.none()
