import django_filters
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.actions.bulk.views import selecting
from iso_core.actions.declaring import Attempt
from iso_core.proposals import actions, operations, queries
from iso_core.proposals.models import Proposal
from iso_core.web import columns
from iso_core.web.access import Request
from iso_core.web.downloads import file_response
from iso_core.web.tables import Table, list_page


class ProposalTable(Table):
    row_type, whose = Proposal, queries.PROPOSALS

    number = columns.LinkColumn("Proposal", css="nowrap")
    title = columns.Column("What")
    proposer_name = columns.Column("Proposed by")
    proposed_at = columns.MomentColumn("Proposed")
    status = columns.BadgeColumn()
    closed_by = columns.Column("Answered by", css="wide-only")


class ProposalFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label="Status", choices=Proposal.Status.choices)


@actions.readers
def proposal_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        ProposalTable,
        queries.proposals(request.actor),
        title="Proposals",
        intro="Acts that need a second person: those that you proposed, and those that your roles can approve.",
        search=["number", "title", "proposer_name"],
        filters=ProposalFilter,
        selection=selecting("proposals", by="number"),
        empty="No proposals",
        hint="When something that you do needs a second person, it waits here until they answer.",
    )


@actions.readers
def proposal_detail(request: Request, number: str) -> HttpResponse:
    proposal = get_object_or_404(queries.proposals(request.actor), number=number)
    attempt = Attempt(request.actor, request.now, proposal)
    shown = {
        "proposal": proposal,
        "obstacle": operations.obstacle_to(proposal, request.now) if proposal.is_waiting else "",
        "may_answer": actions.APPROVE.is_offered(attempt),
        "may_withdraw": actions.WITHDRAW.is_offered(attempt),
    }
    return render(request, "proposals/detail.html", shown)


@actions.readers
def document(request: Request, number: str, pk: int) -> HttpResponse:
    proposal = get_object_or_404(queries.proposals(request.actor), number=number)
    found = get_object_or_404(proposal.documents, pk=pk)
    return file_response(found.read(), found.name)
