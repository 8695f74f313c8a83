from typing import Any

from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.roles import MEMBERS, Role
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import money
from iso_core.api.schema import SingleSchema
from iso_core.intervals import local_date
from iso_core.web.access import allow
from settlement.ledger import queries, staff_api
from settlement.ledger.describing import without_others_memos
from settlement.ledger.models import Allocation, OpenItem, Payment

_account_holders = allow(*MEMBERS).within(Role.SETTLEMENT)


class OpenItemSerializer(serializers.ModelSerializer):
    withheld = money(read_only=True, help_text="How much of what the ISO owes on it is withheld.")

    class Meta:
        model = OpenItem
        fields = ["reference", "description", "due_date", "amount", "outstanding", "withheld_because", "withheld"]


class AccountSerializer(serializers.Serializer):
    balance = money(help_text="Positive is owed to the ISO.")
    open_items = OpenItemSerializer(many=True)


class AllocationSerializer(serializers.ModelSerializer):
    item = serializers.CharField()

    class Meta:
        model = Allocation
        fields = ["item", "amount"]


class PaymentSerializer(serializers.ModelSerializer):
    allocations = AllocationSerializer(many=True)
    kind = serializers.CharField(help_text=f"One of {', '.join(Payment.Kind.values)}.")
    status = serializers.CharField(help_text=f"One of {', '.join(Payment.Status.values)}.")

    class Meta:
        model = Payment
        fields = ["reference", "date", "amount", "memo", "unapplied", "allocations", "kind", "status", "held_for"]


class Account(Endpoint):
    """Your balance, and the statements and invoices that are not yet settled."""

    access = _account_holders
    whose = queries.ACCOUNTS
    schema = SingleSchema()

    @extend_schema(responses=AccountSerializer)
    def list(self, request: Request) -> Response:
        unsettled = queries.open_items(self.actor).exclude(outstanding=0)
        balance = queries.balance(self.actor.organisation, local_date(self.now))
        return Response(AccountSerializer({"balance": balance, "open_items": unsettled}).data)


class AccountItems(mixins.ListModelMixin, Endpoint):
    """Every statement and invoice on your account, settled or not."""

    access = _account_holders
    whose = queries.ACCOUNTS
    serializer_class = OpenItemSerializer

    def get_queryset(self) -> QuerySet[OpenItem]:
        return queries.open_items(self.actor)


class Payments(mixins.ListModelMixin, Endpoint):
    """What the ISO has received from you (positive) and paid to you (negative). `kind` marks what is not cash."""

    access = _account_holders
    whose = queries.ACCOUNTS
    serializer_class = PaymentSerializer

    def get_queryset(self) -> QuerySet[Payment]:
        # A receipt that was first matched to somebody else keeps those allocations, which are not this reader's.
        own = queries.ALLOCATIONS.visible(self.actor, Allocation.objects.select_related("item").order_by("id"))
        return queries.payments(self.actor).prefetch_related(Prefetch("allocations", own))

    def paginate_queryset(self, queryset: Any) -> Any:
        return without_others_memos(super().paginate_queryset(queryset) or (), self.actor.organisation)


ROUTES: dict[str, type[Endpoint]] = {
    "accounts": staff_api.Accounts,
    "awaited-money": staff_api.AwaitedMoney,
    "open-items": staff_api.OpenItems,
    "receipts": staff_api.Receipts,
}
