from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import money
from iso_core.api.forms import serializer_for
from iso_core.api.schema import SingleSchema
from iso_core.desks.api import serializer_of
from iso_core.intervals import local_date
from settlement.books import actions, closing, downloads, forms, queries, tables, views
from settlement.books.activity import Activity, account_activity
from settlement.books.codes import coded_accounts
from settlement.books.reports import REPORTS, DatedReport
from settlement.ledger.queries import BOOKS

_CodeSerializer = serializer_of(tables.LedgerCodeTable, False)
_OF_ONE_ACCOUNT = [serializer_for(forms.HolderSpanForm)]


class ActivityPartSerializer(serializers.Serializer):
    opening_balance = money()
    entries = serializer_of(tables.ActivityTable, False)(many=True)
    closing_balance = money()


class ActivitySerializer(serializers.Serializer):
    participant = serializers.CharField()
    name = serializers.CharField(source="organisation.name")
    from_date = serializers.DateField()
    to_date = serializers.DateField()
    account = ActivityPartSerializer(help_text="Positive is owed to the ISO.")
    cash_collateral = ActivityPartSerializer(help_text="Positive is held by the ISO.")


class ChecklistSerializer(serializers.Serializer):
    period = serializers.CharField()
    is_balanced = serializers.BooleanField()
    debits = money()
    credits = money()
    is_reconciled = serializers.BooleanField()
    bank_balance = money(allow_null=True, help_text="Null if no statement gives it.")
    ledger_balance = money()
    unexplained = money(allow_null=True)
    waiting_lines = serializers.IntegerField(help_text="Lines of the bank's statements that wait for staff.")
    unmatched_count = serializers.IntegerField()
    unmatched_amount = money()
    unconfirmed_count = serializers.IntegerField()
    unconfirmed_amount = money()
    unshown_count = serializers.IntegerField(help_text="Receipts, returns and bank entries that no statement shows.")
    unshown_amount = money()


class _Books(Endpoint):
    access = views.bookkeepers
    whose = BOOKS
    pagination_class = None
    filter_backends = ()

    def asked(self, form: type[forms.ReportForm]) -> dict[str, Any]:
        """Return the request's parameters, as checked by the form that the report's page uses."""
        return _cleaned(form.asked(self.request.query_params, local_date(self.now)))


class AccountActivity(_Books):
    """An account between two dates, with a running balance, and its cash collateral. Staff name the `participant`."""

    access = views.account_readers
    whose = queries.ONE_ACCOUNT
    schema = SingleSchema()

    @extend_schema(parameters=_OF_ONE_ACCOUNT, responses=ActivitySerializer)
    def list(self, request: Request) -> Response:
        return Response(ActivitySerializer(self._activity()).data)

    @extend_schema(parameters=_OF_ONE_ACCOUNT, responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=False)
    def pdf(self, request: Request) -> HttpResponse:
        return downloads.activity_pdf(self._activity())

    @extend_schema(parameters=_OF_ONE_ACCOUNT, responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=False)
    def csv(self, request: Request) -> HttpResponse:
        return downloads.activity_csv(self._activity())

    def _activity(self) -> Activity:
        given = _cleaned(forms.activity_form(self.actor, self.request.query_params, local_date(self.now)))
        if given["participant"] is None:
            raise serializers.ValidationError({"participant": "Give the ID of the account."})
        return account_activity(given["participant"], given["from_date"], given["to_date"])


class MonthEnd(_Books):
    """The checklist for closing a month."""

    schema = SingleSchema()

    @extend_schema(parameters=[serializer_for(forms.ChecklistForm)], responses=ChecklistSerializer)
    def list(self, request: Request) -> Response:
        period = self.asked(forms.ChecklistForm)["period"] or closing.month_in_hand(self.now)
        return Response(ChecklistSerializer(closing.checklist(period)).data)


class LedgerCodes(_Books):
    """The code that each account has in the ISO's own general ledger."""

    @extend_schema(responses=_CodeSerializer(many=True))
    def list(self, request: Request) -> Response:
        return Response(_CodeSerializer(coded_accounts(), many=True).data)

    @serves(actions.SET_CODE, responses={201: _CodeSerializer})
    def create(self, request: Request) -> Response:
        return Response(_CodeSerializer(self.attempt.result).data, 201)


class JournalExport(_Books):
    """The journal as CSV under the ISO's general-ledger codes. It is refused if an account that it needs has none."""

    schema = SingleSchema()

    @extend_schema(
        parameters=[serializer_for(forms.JournalExportForm)], responses={(200, "text/csv"): OpenApiTypes.STR}
    )
    def list(self, request: Request) -> HttpResponse:
        return downloads.journal_csv(**self.asked(forms.JournalExportForm))


def _cleaned(form: forms.ReportForm) -> dict[str, Any]:
    if not form.is_valid():
        faults = {name.replace("__all__", "participant"): list(map(str, each)) for name, each in form.errors.items()}
        raise serializers.ValidationError(faults)
    return form.cleaned_data


def _endpoint_of(report: DatedReport) -> type[Endpoint]:
    shown = serializer_of(report.table, False)  # type: ignore[arg-type]

    @extend_schema(parameters=[serializer_for(report.form)], responses=shown(many=True))
    def rows(self: _Books, request: Request) -> Response:
        return Response(shown(report.rows(**self.asked(report.form)), many=True).data)

    members = {"__doc__": f"{report.title}. {report.intro}", "__module__": __name__, "list": rows}
    return type(f"{report.route.title().replace('-', '')}Endpoint", (_Books,), members)


ROUTES: dict[str, type[Endpoint]] = {
    **{report.route: _endpoint_of(report) for report in REPORTS},
    "account-activity": AccountActivity,
    "month-end": MonthEnd,
    "ledger-codes": LedgerCodes,
    "journal-export": JournalExport,
}
