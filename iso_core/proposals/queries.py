from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.proposals.models import Proposal

PROPOSALS = owned_by("proposed_for", "approved_in")


def proposals(actor: Actor) -> QuerySet[Proposal]:
    """Return, newest first, the proposals that the actor made or has a role to approve. The auditor sees them all."""
    rows = Proposal.objects.select_related("proposed_for", "approved_in").order_by("-id")
    if actor.has(Role.ISO_AUDITOR):
        return rows
    made = Q(proposed_by=actor.user, proposed_for=actor.organisation)
    return rows.filter(made | Q(approved_in=actor.organisation, approver_roles__overlap=list(actor.roles)))


def waiting_on(actor: Actor, row: object) -> QuerySet[Proposal]:
    """Return the waiting proposals that the actor can see about a row that has a page."""
    return proposals(actor).filter(status=Proposal.Status.WAITING, row_url=page_of(row))


def page_of(row: object) -> str:
    """Return the address of a row's own page, or "" if it has none."""
    return str(getattr(row, "get_absolute_url", str)())
