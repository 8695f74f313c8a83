"""What can be done to many proposals at once."""

from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.actions.bulk.offers import Kind, Offer
from iso_core.actions.subjects import Row
from iso_core.proposals import actions, queries
from iso_core.proposals.models import Proposal


def _offers(actor: Actor) -> list[Offer]:
    waiting, own = Q(status=Proposal.Status.WAITING), Q(proposed_by=actor.user)
    to_answer = waiting & ~own & Q(approved_in=actor.organisation, approver_roles__overlap=list(actor.roles))
    return [
        Offer(actions.APPROVE, "Proposal: Approve", to_answer, terms_of=_terms),
        Offer(actions.REJECT, "Proposal: Reject", to_answer, terms_of=_terms),
        Offer(actions.WITHDRAW, "Proposal: Withdraw", waiting & own, terms_of=_terms),
    ]


def _terms(proposal: Proposal) -> list[tuple[str, str]]:
    return [
        ("Proposed by", proposal.proposer_name),
        ("Why it needs a second person", proposal.because),
        *((label, value) for label, value in proposal.terms),
    ]


PROPOSALS = Kind(Row(queries.proposals, queries.PROPOSALS, "proposal", "number"), _offers)
