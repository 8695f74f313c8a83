from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.actions.declaring import Action, Attempt
from iso_core.errors import Refusal
from iso_core.money import ZERO
from iso_core.web.access import Request
from iso_core.web.tables import list_page, listing
from settlement.ledger.naming import account_name, account_search
from settlement.payouts import queries, remittance, tables
from settlement.payouts.actions import details_actions, run_actions
from settlement.payouts.models import BankDetails, PaymentRun
from settlement.payouts.reviewing import review
from settlement.payouts.sending import payouts_in_file


@run_actions.run_readers
def run_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        tables.RunTable,
        queries.runs(request.actor),
        title="Payment runs",
        intro="One person prepares what the ISO pays, and another approves it.",
        actions=[("Payment list", "ledger:payment_list"), (run_actions.PREPARE.title, "payouts:prepare")],
        search=["number"],
        template="payouts/runs.html",
        empty="No payment runs yet",
    )


@run_actions.run_readers
def run_detail(request: Request, number: str) -> HttpResponse:
    run = get_object_or_404(queries.runs(request.actor), number=number)
    attempt, items = Attempt(request.actor, request.now, run), queries.items_of(run)
    paid, held = queries.payouts_of(run).filter(amount__gt=0), queries.held_items_of(run)
    may_edit = run_actions.PREPARE_AGAIN.is_offered(attempt)
    is_approved = run.status == PaymentRun.Status.APPROVED
    next_step = {PaymentRun.Status.WAITING: run_actions.APPROVE, PaymentRun.Status.APPROVED: run_actions.DOWNLOAD}
    shown = {
        "run": run,
        "review": review(run, request.now),
        "file_total": sum((each.amount for each in payouts_in_file(run)), ZERO) if is_approved else None,
        "payee_count": paid.count(),
        "may": _offered(
            attempt, run_actions.SUBMIT, run_actions.APPROVE, run_actions.REJECT, run_actions.VOID, run_actions.DOWNLOAD
        ),
        "may_edit": may_edit,
        "obstacle": _obstacle(attempt, next_step.get(PaymentRun.Status(run.status))),
        "payouts": listing(
            request,
            tables.PayoutTable,
            paid,
            name="Payments",
            prefix="payments",
            exclude=[
                *([] if run.approved_at else ["status", "cleared_date"]),
                *([] if run.approved_at and run_actions.cashiers.admits(request.actor) else ["actions"]),
            ],
            empty="It pays nobody",
            per_page=200,
        ),
        "held": held.exists() and listing(request, tables.HeldBackTable, held, name="Held back", prefix="held"),
        "items": listing(
            request,
            tables.RunItemTable,
            items,
            name="Items",
            prefix="items",
            search=["item__reference", "payout__name", "payout__account_id"],
            exclude=[] if may_edit else ["actions"],
        ),
    }
    return render(request, "payouts/run.html", shown)


@run_actions.remittance_readers
def remittance_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        tables.RemittanceTable,
        queries.remittances(request.actor),
        title="Remittance advices",
        intro="Each payment that the ISO has made, with what it was for.",
        search=["reference", "name", "account_id"],
        exclude=[] if request.actor.is_staff else ["payee"],
        empty="No payments yet",
    )


@run_actions.remittance_readers
def remittance_detail(request: Request, reference: str) -> HttpResponse:
    payout = get_object_or_404(queries.remittances(request.actor), reference=reference)
    items = payout.items.select_related("item")
    shown = {
        "payout": payout,
        "tone": tables.TONES.get(payout.status, ""),
        "undone": remittance.undone_note(payout),
        "noted": [each for each in items if each.note],
        "items": listing(request, tables.RemittedItemTable, items, name=f"Remittance {payout}"),
    }
    return render(request, "payouts/remittance.html", shown)


@run_actions.remittance_readers
def remittance_pdf(request: Request, reference: str) -> HttpResponse:
    return remittance.download(get_object_or_404(queries.remittances(request.actor), reference=reference))


@details_actions.details_readers
def details_list(request: Request) -> HttpResponse:
    is_staff = request.actor.is_staff
    return list_page(
        request,
        tables.DetailsTable,
        queries.bank_details(request.actor),
        title="Bank details",
        intro="The ISO pays only into an approved account. A change counts once a second person has approved it.",
        actions=[(details_actions.ENTER.title, "payouts:enter"), (details_actions.GIVE.title, "payouts:give")],
        search=["number", "status", *account_search()] if is_staff else [],
        exclude=[] if is_staff else ["organisation"],
        empty="No bank details yet",
        hint="Nothing can be paid until they are given and approved.",
    )


@details_actions.details_readers
def details_detail(request: Request, number: str) -> HttpResponse:
    visible = queries.bank_details(request.actor)
    details = get_object_or_404(visible, number=number)
    attempt, is_waiting = Attempt(request.actor, request.now, details), details.status == BankDetails.Status.WAITING
    in_use = visible.filter(organisation=details.organisation, status=BankDetails.Status.APPROVED)
    choices = (
        details_actions.APPROVE_DETAILS,
        details_actions.REJECT_DETAILS,
        details_actions.WITHDRAW_DETAILS,
        details_actions.STOP_DETAILS,
    )
    shown = {
        "details": details,
        "payee": account_name(details.organisation),
        "in_use": in_use.exclude(pk=details.pk).first(),
        "may": _offered(attempt, *choices),
        "obstacle": _obstacle(attempt, details_actions.APPROVE_DETAILS if is_waiting else None),
    }
    return render(request, "payouts/details.html", shown)


def _offered(attempt: Attempt, *choices: Action) -> dict[str, bool]:
    return {each.name: each.is_offered(attempt) for each in choices}


def _obstacle(attempt: Attempt, action: Action | None) -> str:
    """Return why somebody with the role for an action cannot take it, or "" if they can or lack the role."""
    try:
        if action and action.access.admits(attempt.actor):
            action.check(attempt)
    except Refusal as refusal:
        return refusal.message
    return ""
