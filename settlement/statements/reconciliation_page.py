"""The page that shows how a participant's own readings differ from a statement."""

from itertools import groupby
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from iso_core.actions.declaring import Attempt
from iso_core.money import ZERO
from iso_core.web.access import Request
from iso_core.words import some_of
from settlement.statements.models import Statement
from settlement.statements.reconciling import Difference


def _dispute_url(statement: Statement, hours: list[Difference]) -> str:
    if not statement.is_final or hours[0].line is None:
        return ""
    listed = some_of(
        [f"{each.date} HE {each.he}: {each.own_mwh} MWh, not {each.settled_mwh}" for each in hours], 20, "\n"
    )
    claimed = -sum((each.worth for each in hours), ZERO)
    query = {
        "statement": statement.number,
        "position": hours[0].line.position,
        "claimed": claimed,
        "basis": f"Our meter reads:\n{listed}",
    }
    return f"{reverse('cases:new-line')}?{urlencode(query)}"


def show_differences(request: Request, attempt: Attempt) -> HttpResponse:
    """Show each asset's differing hours, with their worth and a link to a dispute that is filled in from them."""
    statement = attempt.row
    by_asset = [list(group) for _, group in groupby(attempt.result, key=lambda each: each.asset)]
    assets = [(hours, sum((each.worth for each in hours), ZERO), _dispute_url(statement, hours)) for hours in by_asset]
    page = {"title": f"Reconcile {statement}", "crumbs": [(statement.number, statement)]}
    return render(request, "statements/reconciliation.html", {**page, "statement": statement, "assets": assets})
