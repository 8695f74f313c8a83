"""The list of load settlement invoices, with the forms that correct and cancel them. It is a tab of Books."""

from typing import Any

from django import forms

from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff
from iso_core.actions.declaring import Action, Attempt, Page
from iso_core.desks.sections import Desk
from iso_core.intervals import FIRST_YEAR, LAST_YEAR
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.tables import Table
from settlement.books.desks import section
from settlement.cycle import load_settlement
from settlement.cycle.forms import LoadSettlementForm
from settlement.ledger.models import OpenItem

READERS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_AUDITOR)
_REASON = "Each agent whose share changes reads this."


class CorrectLoadSettlementForm(LoadSettlementForm):
    reason = forms.CharField(max_length=300, help_text=_REASON)


class CancelLoadSettlementForm(forms.Form):
    year = forms.IntegerField(min_value=FIRST_YEAR, max_value=LAST_YEAR)
    reason = forms.CharField(max_length=300, help_text=_REASON)


class LoadSettlementInvoiceTable(Table):
    row_type, whose = OpenItem, for_staff(*READERS)

    reference = columns.Column("Number", css="key nowrap")
    organisation = columns.OrganisationColumn("Agent")
    description = columns.Column("For")
    billed_date = columns.DateColumn("Billed")
    due_date = columns.DateColumn("Due")
    amount = columns.MoneyColumn("With GST")
    outstanding = columns.MoneyColumn("Outstanding")


def _year_in_hand(attempt: Attempt) -> tuple[int | None, load_settlement.StandingYear | None]:
    """Return the year that the page's address names, or else the newest that is invoiced, and how that stands."""
    years, asked = load_settlement.invoiced_years(), attempt.query.get("year")
    year = next((each for each in years if not asked or asked == str(each)), None)
    return year, None if year is None else load_settlement.standing_year(year)


def _as_it_stands(attempt: Attempt) -> dict[str, Any]:
    year, standing = _year_in_hand(attempt)
    if standing is None:
        return {}
    lines = sorted(f"{agent.known_as} {mwh.normalize():f}" for agent, mwh in standing.volumes.items())
    return {"initial": {"year": year, "costs": standing.costs, "volumes": "\n".join(lines)}}


def _beside_the_form(attempt: Attempt) -> dict[str, object]:
    year, standing = _year_in_hand(attempt)
    others = [each for each in load_settlement.invoiced_years() if each != year]
    return {"year": year, "standing": standing, "other_years": others}


section.add(
    "Load settlement",
    Desk(
        "load-settlement-invoices",
        "Load settlement invoices",
        "Each agent's share of a year's costs (103.6(8)). A negative amount is a credit note.",
        allow(*READERS),
        lambda actor: load_settlement.documents(),
        LoadSettlementInvoiceTable,
        [
            Action(
                "correct",
                "Correct a year",
                allow(Role.ISO_SETTLEMENT),
                load_settlement.correct_load_settlement,
                CorrectLoadSettlementForm,
                "Give the whole year as it should have been. Once an approver agrees, each agent is invoiced or "
                "credited the difference. An agent that you leave out is credited in full.",
                may_be_proposed=True,
                many=True,
                form_options=_as_it_stands,
                done="The costs for {given[year]} are corrected.",
                page=Page(template="cycle/correct_year.html", context=_beside_the_form),
            ),
            Action(
                "cancel",
                "Cancel a year",
                allow(Role.ISO_SETTLEMENT),
                load_settlement.cancel_load_settlement,
                CancelLoadSettlementForm,
                "Once an approver agrees, every agent is credited in full. The year can then be invoiced again.",
                may_be_proposed=True,
                many=True,
                done="The invoices for {given[year]} are cancelled.",
                page=Page(is_dangerous=True),
            ),
        ],
        search=["reference", "description", "organisation__name"],
    ),
)
