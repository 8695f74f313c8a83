from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.utils.crypto import salted_hmac
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.api.models import Answer
from settlement.payouts import queries, remittance, serializers
from settlement.payouts.actions import details_actions, run_actions
from settlement.payouts.models import BankDetails, PaymentRun, Payout, PayoutItem


class DetailsFilter(django_filters.FilterSet):
    participant = django_filters.CharFilter("organisation__participant__code")
    status = django_filters.ChoiceFilter(choices=BankDetails.Status.choices)


class RunFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(choices=PaymentRun.Status.choices)


class RunItemFilter(django_filters.FilterSet):
    run = django_filters.CharFilter("payout__run__number")


class RemittanceFilter(django_filters.FilterSet):
    participant = django_filters.CharFilter("account_id")
    run = django_filters.CharFilter("run__number")


class BankDetailsEndpoint(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """The accounts into which the ISO pays, with their numbers masked, newest first."""

    access = details_actions.details_readers
    whose = queries.DETAILS
    lookup_field = "number"
    serializer_class = serializers.BankDetailsSerializer
    filterset_class = DetailsFilter

    def get_queryset(self) -> QuerySet[BankDetails]:
        return queries.bank_details(self.actor)

    @serves(details_actions.GIVE, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        return self.show(self.attempt.result, 201)

    @serves(details_actions.ENTER, responses={201: serializer_class})
    def enter(self, request: Request) -> Response:
        return self.show(self.attempt.result, 201)

    @serves(details_actions.REVEAL, responses=serializers.RevealedAccountSerializer)
    def reveal(self, request: Request, **_: Any) -> Response:
        return Response({"account": self.attempt.result}, headers={"Cache-Control": "no-store"})

    @serves(details_actions.APPROVE_DETAILS)
    def approve(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(details_actions.REJECT_DETAILS)
    def reject(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(details_actions.WITHDRAW_DETAILS)
    def withdraw(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(details_actions.STOP_DETAILS)
    def stop(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    def _digest(self, request: Request) -> str:
        """Return a keyed hash of what was asked, because a short number could be guessed from a plain one."""
        return salted_hmac("settlement.payouts.api", super()._digest(request), algorithm="sha256").hexdigest()

    def _keep(self, answer: Answer, response: Response) -> None:
        """Keep an answer for a repeat, unless it holds a number in clear."""
        if self.action != "reveal":
            super()._keep(answer, response)


class PaymentRuns(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Payment runs (103.4(20)(4)), newest first."""

    access = run_actions.run_readers
    whose = queries.RUNS
    lookup_field = "number"
    filterset_class = RunFilter

    def get_queryset(self) -> QuerySet[PaymentRun]:
        return queries.runs(self.actor)

    def get_serializer_class(self) -> type[BaseSerializer]:
        return serializers.PaymentRunSerializer if self.action == "list" else serializers.WholePaymentRunSerializer

    @serves(run_actions.PREPARE, responses={201: serializers.WholePaymentRunSerializer})
    def create(self, request: Request) -> Response:
        return self.show(self.attempt.result, 201)

    @serves(run_actions.PREPARE_AGAIN, url_path="prepare-again")
    def prepare_again(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(run_actions.SUBMIT)
    def submit(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(run_actions.APPROVE)
    def approve(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(run_actions.REJECT)
    def reject(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(run_actions.CANCEL)
    def cancel(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(run_actions.VOID)
    def void(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(run_actions.DOWNLOAD, responses={(200, "application/xml"): OpenApiTypes.BINARY})
    def download(self, request: Request, **_: Any) -> Any:
        return run_actions.payment_file(self.attempt)


class PaymentRunItems(mixins.ListModelMixin, Endpoint):
    """The items of payment runs. Preparing a run again gives its items new IDs."""

    access = run_actions.run_readers
    whose = queries.RUNS
    lookup_value_regex = "[0-9]{1,18}"
    serializer_class = serializers.PayoutItemSerializer
    filterset_class = RunItemFilter

    def get_queryset(self) -> QuerySet[PayoutItem]:
        return queries.run_items(self.actor)

    @serves(run_actions.LEAVE_OUT, url_path="leave-out")
    def leave_out(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(run_actions.WITHHOLD)
    def withhold(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)

    @serves(run_actions.PUT_BACK, url_path="put-back")
    def put_back(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)


class Remittances(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """A remittance advice for each payment that the ISO has made through a run, newest first."""

    access = run_actions.remittance_readers
    whose = queries.REMITTANCES
    lookup_field = "reference"
    serializer_class = serializers.PayoutSerializer
    filterset_class = RemittanceFilter

    def get_queryset(self) -> QuerySet[Payout]:
        return queries.remittances(self.actor).prefetch_related("items__item")

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, **_: Any) -> HttpResponseBase:
        """The advice as a file."""
        return remittance.download(self.get_object())

    @serves(run_actions.CANCEL_PAYMENT)
    def cancel(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.result)


ROUTES: dict[str, type[Endpoint]] = {
    "bank-details": BankDetailsEndpoint,
    "payment-runs": PaymentRuns,
    "payment-run-items": PaymentRunItems,
    "remittances": Remittances,
}
