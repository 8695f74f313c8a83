from itertools import groupby
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from iso_core.accounts.roles import MEMBERS
from iso_core.loads.forms import ReadingForm, readable
from iso_core.money import ZERO
from iso_core.web.access import Request, allow
from iso_core.web.forms import form_page
from iso_core.words import some_of
from settlement.metering.layouts import read_volumes
from settlement.statements.models import Statement
from settlement.statements.queries import statements
from settlement.statements.reconciling import Difference, reconcile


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


@allow(*MEMBERS)
def reconciliation(request: Request, number: str) -> HttpResponse:
    statement = get_object_or_404(statements(request.actor), number=number)
    page: dict[str, Any] = {"title": f"Reconcile {statement}", "crumbs": [(number, statement)]}

    def act(given: dict[str, Any]) -> HttpResponse:
        with readable(given) as (source, options):
            differences = reconcile(statement, read_volumes(source, options))
        by_asset = [list(group) for _, group in groupby(differences, key=lambda each: each.asset)]
        assets = [
            (hours, sum((each.worth for each in hours), ZERO), _dispute_url(statement, hours)) for hours in by_asset
        ]
        return render(request, "statements/reconciliation.html", {**page, "statement": statement, "assets": assets})

    intro = f"Upload your own readings for {statement.issue.period.name}: asset, date, he, mwh. The file is not kept."
    return form_page(request, ReadingForm, act, intro=intro, submit="Compare", cancel=statement, **page)
