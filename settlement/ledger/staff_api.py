"""The ledger's routes for the ISO's own systems."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, Prefetch, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce
from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import decorators, mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.models import Organisation
from iso_core.accounts.whose import for_staff
from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import money
from iso_core.intervals import local_date
from iso_core.money import ZERO
from iso_core.web.access import allow
from settlement.ledger import actions, filters, operations, queries
from settlement.ledger.balances import postings_to
from settlement.ledger.describing import what_it_is
from settlement.ledger.matching import all_awaited
from settlement.ledger.models import Account, Allocation, Correction, Journal, OpenItem, Payment, Posting
from settlement.ledger.naming import AccountIdField, find_account
from settlement.ledger.suggesting import suggestions_for

_ROW_NUMBER = "[0-9]{1,18}"


class PaidItemSerializer(serializers.Serializer):
    item = serializers.CharField()
    amount = money()


class ReceiptSerializer(serializers.ModelSerializer):
    account = AccountIdField(source="organisation", allow_null=True)
    account_name = serializers.CharField(source="organisation", allow_null=True)
    kind = serializers.CharField(help_text=f"One of {', '.join(Payment.Kind.values)}.")
    status = serializers.CharField(help_text=f"One of {', '.join(Payment.Status.values)}.")
    description = serializers.SerializerMethodField()
    paid = serializers.SerializerMethodField(help_text="What it now has on each item.")

    class Meta:
        model = Payment
        fields = [
            *("id", "reference", "date", "amount", "payer", "memo", "kind", "status", "description"),
            *("account", "account_name", "pays", "held_for", "paid", "set_aside", "unapplied"),
            *("origin", "batch", "cleared_date"),
        ]

    def get_description(self, payment: Payment) -> str:
        return what_it_is(payment)

    @extend_schema_field(PaidItemSerializer(many=True))
    def get_paid(self, payment: Payment) -> Any:
        net: dict[OpenItem, Decimal] = {}
        for each in payment.allocations.all():
            net[each.item] = net.get(each.item, ZERO) + each.amount
        return PaidItemSerializer([{"item": item, "amount": net[item]} for item in net if net[item]], many=True).data


class ReceiptPostingSerializer(serializers.Serializer):
    ledger_account = serializers.CharField(source="account")
    subaccount = serializers.CharField()
    account = AccountIdField(source="organisation", allow_null=True)
    amount = money(help_text="A debit if positive.")


class ReceiptJournalSerializer(serializers.ModelSerializer):
    postings = ReceiptPostingSerializer(many=True)

    class Meta:
        model = Journal
        fields = ["id", "date", "description", "postings"]


class ReceiptCorrectionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Correction
        fields = ["at", "actor_name", "summary", "reason"]


class FullReceiptSerializer(ReceiptSerializer):
    parts = serializers.SerializerMethodField()
    journals = serializers.SerializerMethodField()
    corrections = ReceiptCorrectionSerializer(many=True)

    class Meta(ReceiptSerializer.Meta):
        fields = [*ReceiptSerializer.Meta.fields, "parts", "journals", "corrections"]

    @extend_schema_field(ReceiptSerializer(many=True))
    def get_parts(self, payment: Payment) -> Any:
        return ReceiptSerializer(queries.standing_parts(payment), many=True).data

    @extend_schema_field(ReceiptJournalSerializer(many=True))
    def get_journals(self, payment: Payment) -> Any:
        return ReceiptJournalSerializer(queries.journals_behind(payment), many=True).data


class MatchSuggestionSerializer(serializers.Serializer):
    account = serializers.CharField(help_text="Send this and `pays` to `match`, to take the suggestion.")
    account_name = serializers.CharField(source="organisation")
    pays = serializers.CharField()
    reasons = serializers.ListField(child=serializers.CharField())
    doubts = serializers.ListField(child=serializers.CharField())


class LedgerItemSerializer(serializers.ModelSerializer):
    account = AccountIdField(source="organisation")
    account_name = serializers.CharField(source="organisation")
    withheld = money(read_only=True, help_text="How much of what the ISO owes on it is withheld.")

    class Meta:
        model = OpenItem
        fields = [
            *("id", "reference", "account", "account_name", "description"),
            *("billed_date", "due_date", "amount", "outstanding", "withheld_because", "withheld"),
        ]


class LedgerAccountSerializer(serializers.Serializer):
    account = AccountIdField(source="*")
    name = serializers.CharField()
    reference = serializers.CharField()
    balance = money(help_text="Positive is owed to the ISO.")
    collateral = money(help_text="The cash held as security, which is no part of the balance.")


class AwaitedMoneySerializer(serializers.Serializer):
    account = AccountIdField(source="organisation")
    number = serializers.CharField(help_text="Give this as `pays`.")
    title = serializers.CharField()
    amount = money(help_text="What is still to come.")


class BookkeepersEndpoint(Endpoint):
    access = allow(*queries.BOOKKEEPERS)
    whose = for_staff(*queries.BOOKKEEPERS)


class Receipts(mixins.ListModelMixin, mixins.RetrieveModelMixin, BookkeepersEndpoint):
    """Every receipt (positive) and payment (negative), with the set-offs, write-offs and reversals among them."""

    filterset_class = filters.ReceiptFilter
    lookup_value_regex = _ROW_NUMBER

    def get_queryset(self) -> QuerySet[Payment]:
        allocations = Prefetch("allocations", Allocation.objects.select_related("item").order_by("id"))
        corrections = Prefetch("corrections", Correction.objects.order_by("id"))
        return queries.payments(self.actor).prefetch_related(allocations, corrections)

    def get_serializer_class(self) -> type[ReceiptSerializer]:
        return ReceiptSerializer if self.action == "list" else FullReceiptSerializer

    def _as_it_stands(self, payment: Payment | None = None, status: int = 200) -> Response:
        return self.show(self.get_queryset().get(pk=(payment or self.attempt.row).pk), status)

    @extend_schema(responses=MatchSuggestionSerializer(many=True))
    @decorators.action(["get"], True, pagination_class=None, filter_backends=())
    def suggestions(self, request: Request, pk: str) -> Response:
        """The accounts that an unmatched receipt may belong to, the likeliest first."""
        operations.check_unmatched(payment := self.get_object())
        return Response(MatchSuggestionSerializer(suggestions_for(self.now, payment), many=True).data)

    @serves(actions.RECEIVE, responses={201: FullReceiptSerializer})
    def create(self, request: Request) -> Response:
        return self._as_it_stands(self.attempt.result, 201)

    @serves(actions.MATCH)
    def match(self, request: Request, pk: str) -> Response:
        return self._as_it_stands()

    @serves(actions.REVERSE, url_path="reverse", url_name="reverse")
    def reverse_match(self, request: Request, pk: str) -> Response:
        return self._as_it_stands()

    @serves(actions.MOVE)
    def move(self, request: Request, pk: str) -> Response:
        return self._as_it_stands()

    @serves(actions.SPLIT)
    def split(self, request: Request, pk: str) -> Response:
        return self._as_it_stands()

    @serves(actions.VOID)
    def void(self, request: Request, pk: str) -> Response:
        return self._as_it_stands()

    @serves(actions.RETURN, url_path="return", url_name="return")
    def record_return(self, request: Request, pk: str) -> Response:
        return self._as_it_stands()

    @serves(actions.REFUND, responses={201: LedgerItemSerializer})
    def refund(self, request: Request, pk: str) -> Response:
        return Response(LedgerItemSerializer(self.attempt.result).data, 201)


class OpenItems(mixins.ListModelMixin, mixins.RetrieveModelMixin, BookkeepersEndpoint):
    """Every account's statements, invoices and refunds, settled or not. Positive is owed to the ISO."""

    serializer_class = LedgerItemSerializer
    filterset_class = filters.ItemFilter
    lookup_value_regex = _ROW_NUMBER

    def get_queryset(self) -> QuerySet[OpenItem]:
        return queries.open_items(self.actor)

    @serves(actions.WITHHOLD)
    def withhold(self, request: Request, pk: str) -> Response:
        return self.show(self.attempt.row)

    @serves(actions.CANCEL_REFUND, url_path="cancel-refund")
    def cancel_refund(self, request: Request, pk: str) -> Response:
        return self.show(self.get_queryset().get(pk=self.attempt.row.pk))


def _posted_to(account: Account, day: date) -> Coalesce:
    own = postings_to(day).filter(account=account, organisation=OuterRef("pk")).values("organisation")
    return Coalesce(Subquery(own.annotate(total=Sum("amount")).values("total")), ZERO)


class Accounts(mixins.ListModelMixin, BookkeepersEndpoint):
    """The balance and cash collateral of each account that anything has been posted to."""

    serializer_class = LedgerAccountSerializer
    lookup_url_kwarg = "account"
    lookup_value_regex = "[^/]+"
    filter_backends = ()

    def get_queryset(self) -> QuerySet[Organisation]:
        today = local_date(self.now)
        every = Organisation.objects.select_related("participant").annotate(
            balance=_posted_to(Account.PARTICIPANTS, today), collateral=-_posted_to(Account.COLLATERAL, today)
        )
        return every.filter(pk__in=Posting.objects.values("organisation")) if self.action == "list" else every

    @extend_schema(parameters=[OpenApiParameter("account", str, OpenApiParameter.PATH)])
    def retrieve(self, request: Request, account: str) -> Response:
        """One account, by its participant ID or its organisation's reference."""
        if (organisation := find_account(account)) is None:
            raise Http404
        return self.show(self.get_queryset().get(pk=organisation.pk))


class AwaitedMoney(BookkeepersEndpoint):
    """The cash deposits and application fees that are still to come."""

    pagination_class = None
    filter_backends = ()

    @extend_schema(responses=AwaitedMoneySerializer(many=True))
    def list(self, request: Request) -> Response:
        return Response(AwaitedMoneySerializer(all_awaited(self.now), many=True).data)
