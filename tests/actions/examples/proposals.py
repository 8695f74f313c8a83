"""Answering and withdrawing a proposal, tried on a manual adjustment that needs an approver."""

from django.test import Client

from iso_core.proposals.models import Proposal
from tests.actions.harness import Ask, example


def _proposal(people):
    client = Client()
    client.force_login(people.settlement.user)
    client.post("/guarded/", {"participant": "GENCO", "amount": "1250.00", "description": "Meter test"})
    return Proposal.objects.get()


@example("proposals.approve", may={"iso_approver"})
def _(guarded, people):
    return Ask(_proposal(people), people={"proposer": people.settlement.user})


@example("proposals.reject", may={"iso_approver"})
def _(guarded, people):
    return Ask(_proposal(people), {"note": "Not agreed."}, people={"proposer": people.settlement.user})


@example("proposals.withdraw", may={"proposer"})
def _(guarded, people):
    return Ask(_proposal(people), people={"proposer": people.settlement.user})
