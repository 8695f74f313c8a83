from django.db.models import F, Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff, owned_by
from settlement.payouts.models import BankDetails, PaymentRun, Payout, PayoutItem

STAFF_READERS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_AUDITOR)

DETAILS = owned_by("organisation", staff=STAFF_READERS, scopes=[Role.SETTLEMENT])
RUNS = for_staff(*STAFF_READERS)  # with their payouts and items
REMITTANCES = owned_by("organisation", staff=STAFF_READERS, scopes=[Role.SETTLEMENT])
REMITTED_ITEMS = owned_by("payout__organisation", staff=STAFF_READERS, scopes=[Role.SETTLEMENT])


def bank_details(actor: Actor) -> QuerySet[BankDetails]:
    return DETAILS.visible(actor, BankDetails.objects.select_related("organisation__participant").order_by("-id"))


def runs(actor: Actor) -> QuerySet[PaymentRun]:
    return RUNS.visible(actor, PaymentRun.objects.order_by("-id"))


def run_items(actor: Actor) -> QuerySet[PayoutItem]:
    return RUNS.visible(actor, PayoutItem.objects.select_related("item", "payout__run"))


def remittances(actor: Actor) -> QuerySet[Payout]:
    """Return the payments that have been approved, newest first."""
    rows = Payout.objects.exclude(payment=None).select_related("run", "payment", "details", "organisation")
    return REMITTANCES.visible(actor, rows.order_by("-id"))


def payouts_of(run: PaymentRun) -> QuerySet[Payout]:
    return run.payouts.select_related("organisation", "details", "payment")


def items_of(run: PaymentRun) -> QuerySet[PayoutItem]:
    return PayoutItem.objects.filter(payout__run=run).select_related("item", "payout__run")


def held_items_of(run: PaymentRun) -> QuerySet[PayoutItem]:
    """Return the items that a run sets off or holds back, each with what it leaves `unpaid`."""
    return items_of(run).filter(~Q(hold="") | ~Q(set_off=0)).annotate(unpaid=F("owed") - F("amount"))


def details_in(status: str) -> dict[int, BankDetails]:
    """Return the details that are waiting, or those that are approved, by their organisation's key."""
    return {each.organisation_id: each for each in BankDetails.objects.filter(status=status)}
