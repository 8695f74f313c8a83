"""Released names that the product no longer uses. Each view is a thin stand-in for a declared action."""

from django import forms
from django.http import HttpResponse

from iso_core.accounts.models import Organisation
from iso_core.actions.views import serve
from iso_core.web.access import Request
from settlement.ledger import actions


class MatchForm(forms.Form):
    organisation = forms.ModelChoiceField(Organisation.objects.order_by("name"))
    pays = forms.CharField(label="Pay first", max_length=40, required=False)


@actions.RECEIVE.access
def receipt_form(request: Request) -> HttpResponse:
    return serve(actions.RECEIVE, request)


@actions.MATCH.access
def match_form(request: Request, pk: int) -> HttpResponse:
    return serve(actions.MATCH, request, pk)


@actions.REVERSE.access
def reversal_form(request: Request, pk: int) -> HttpResponse:
    return serve(actions.REVERSE, request, pk)


@actions.WITHHOLD.access
def withholding_form(request: Request, pk: int) -> HttpResponse:
    return serve(actions.WITHHOLD, request, pk)
