"""What staff enter, and the dates and filters that each report takes on its page and in the API alike."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.actions.forms import ActionForm
from iso_core.web.fields import DateField, PeriodField
from iso_core.web.filters import DateFilter
from settlement.books.chart import CHART, posted_to
from settlement.ledger.balances import BANDS
from settlement.ledger.models import ClosedMonth, Posting, Revenue
from settlement.ledger.naming import AccountField, find_account


def _holder() -> AccountField:
    return AccountField(label="Participant ID", required=False, help_text="")


def _one_of(label: str, choices: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", "Any"), *choices], required=False)


class ReportForm(forms.Form):
    """A report's parameters, whose cleaned values are its function's keywords. A date left out has a default."""

    @classmethod
    def asked(cls, query: Mapping[str, Any], today: date) -> "ReportForm":
        """Return the form, bound to a request's parameters."""
        given = {name: query[name] for name in cls.base_fields if query.get(name)}
        return cls({**cls.defaults(given, today), **given})

    @classmethod
    def defaults(cls, given: Mapping[str, str], today: date) -> dict[str, str]:
        return {}


class DayForm(ReportForm):
    as_of = DateField(label="As of the end of", required=False)

    @classmethod
    def defaults(cls, given: Mapping[str, str], today: date) -> dict[str, str]:
        return {"as_of": str(today)}


class AgedItemsForm(DayForm):
    participant = _holder()
    band = _one_of("Age", BANDS.items())


class SpanForm(ReportForm):
    """Both days are included. The last is by default today, and the first is the start of the last one's month."""

    from_date = DateField(label="From", required=False)
    to_date = DateField(label="To", required=False)

    @classmethod
    def defaults(cls, given: Mapping[str, str], today: date) -> dict[str, str]:
        try:
            to_date = DateField().clean(given.get("to_date", today))
        except forms.ValidationError:
            to_date = today
        return {"from_date": str(to_date.replace(day=1)), "to_date": str(to_date)}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors and given["to_date"] < given["from_date"]:
            self.add_error("to_date", "The last day is before the first.")
        return given


class RevenueEntriesForm(SpanForm):
    kind = _one_of("Kind", Revenue.choices)


class HolderSpanForm(SpanForm):
    participant = _holder()


class JournalExportForm(SpanForm):
    layout = forms.ChoiceField(choices=[("detail", "Every posting"), ("summed", "Summed by code")], required=False)


class ChecklistForm(ReportForm):
    period = PeriodField(required=False, help_text="By default, the next month to close.")


def activity_form(actor: Actor, query: Mapping[str, Any], today: date) -> ReportForm:
    """Return the form for account activity. Only staff choose the account, and others learn nothing from trying."""
    form = HolderSpanForm.asked(query, today)
    if actor.organisation:
        del form.fields["participant"]
        if form.is_valid():
            form.cleaned_data["participant"] = actor.organisation
            named = query.get("participant")
            if named and ("\0" in named or find_account(named) != actor.organisation):
                form.add_error(None, "You can read only your own account.")
    return form


class _HolderFilter(django_filters.CharFilter):
    field_class = AccountField


class JournalFilter(django_filters.FilterSet):
    from_date = DateFilter("journal__date", "gte", label="From")
    to_date = DateFilter("journal__date", "lte", label="To")
    account = django_filters.ChoiceFilter(choices=list(CHART.items()), method="in_account", label="Account")
    participant = _HolderFilter("organisation", label="Participant ID", help_text="")
    reference = django_filters.CharFilter("journal__reference", label="Reference")

    def in_account(self, rows: QuerySet[Posting], name: str, key: str) -> QuerySet[Posting]:
        return rows.filter(posted_to(key))


class CodeForm(ActionForm):
    account = forms.ChoiceField(choices=list(CHART.items()))
    code = forms.CharField(
        label="General-ledger code", max_length=40, required=False, help_text="Leave empty to take the code away."
    )


class ClosingForm(ActionForm):
    period = PeriodField(label="Month")
    reason = forms.CharField(
        widget=forms.Textarea({"rows": 3}),
        max_length=1000,
        required=False,
        help_text="Needed if the bank is not reconciled. The approver reads it.",
    )
    with_earlier = forms.BooleanField(
        label="Close every earlier month with it", required=False, help_text="Only the first closing can."
    )

    def prepare(self) -> None:
        if not self.is_bound and ClosedMonth.objects.exists():
            del self.fields["with_earlier"]
