from datetime import date
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from iso_core.accounts.roles import STAFF
from iso_core.accounts.whose import MARKET
from iso_core.actions.declaring import Attempt
from iso_core.errors import Refusal
from iso_core.intervals import Period, local_date, start_of_minute
from iso_core.money import mwh
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.charts import Chart, Series
from iso_core.web.formats import clock, day
from iso_core.web.tables import Table, list_page, listing
from settlement.runs.rules.codes import describe_code
from settlement.statements.elsewhere import require_billed_here
from settlement.statements.models import Issue, Kind
from settlement.statements.queries import held_items
from settlement.tariff.actions import APPROVE_BILLING, estimators, readers
from settlement.tariff.charges import Setter, TitledCharge, point_bills, setters, titled_charges
from settlement.tariff.estimates import Effect, estimate, rate_effects
from settlement.tariff.forms import EffectForm, EstimateForm, MonthForm
from settlement.tariff.inputs import rates_on
from settlement.tariff.models import ServiceSuspension, TariffApproval
from settlement.tariff.previews import DraftTotal, draft_totals
from settlement.tariff.queries import CHARGES, DRAFTS, TERMS, services
from settlement.tariff.rules.billing import Bill
from settlement.tariff.rules.charges import Row
from settlement.tariff.rules.terms import QUARTERS
from settlement.tariff.unserved import shown_warnings


class ChargeTable(Table):
    row_type = Row
    whose = MARKET  # an estimate, from the published rates

    code = columns.Column("Charge")
    name = columns.Column("Row")
    working = columns.Column(orderable=False)
    amount = columns.MoneyColumn(total=True)

    def render_code(self, value: str) -> str:
        return describe_code(value).title


class PointChargeTable(Table):
    row_type = TitledCharge
    whose = CHARGES

    code = columns.Column("Charge", accessor="title")
    name = columns.Column("Row")
    working = columns.Column(orderable=False)
    amount = columns.MoneyColumn(total=True)


class SetterTable(Table):
    row_type = Setter
    whose = CHARGES

    title = columns.Column("Demand")
    start_at = columns.MomentColumn("Quarter-hour starting")
    mw = columns.PowerColumn("MW")


def _month_form(request: Request, form: type[forms.Form] = MonthForm, **defaults: str) -> forms.Form:
    defaults["period"] = str(Period.of(local_date(request.now)).shifted(-1))
    return form({name: request.GET.get(name) or value for name, value in defaults.items()})


def _chart(bill: Bill, period: Period) -> Chart:
    """Each hour is drawn at its highest quarter, or at the one that set a charge."""
    demand, start = bill.metered.demand, period.hours.start * QUARTERS
    shown = {at * QUARTERS + int(best) for at, best in enumerate(demand.reshape(-1, QUARTERS).argmax(axis=1))}
    marked = [each for each in bill.markers if each.quarter >= start]
    points = sorted(shown | {each.quarter - start for each in marked})
    instants = [start_of_minute((start + at) * 15) for at in points]
    series = [Series("Demand", [mwh(demand[at]) for at in points])]
    series += [
        Series(each.title, [each.mw if start + at == each.quarter else None for at in points]) for each in marked
    ]
    if bill.use:
        series.append(Series("Billing capacity", [bill.use.billing_capacity_mw] * len(points), dashed=True))
    return Chart("15-minute demand", [f"{day(each)[:-5]} {clock(each)}" for each in instants], series, unit="MW")


def _estimate_url(bill: Bill) -> str:
    if bill.use is None:
        return ""
    terms, use = bill.terms, bill.use
    figures = {
        "contract_mw": Decimal(terms.contract_mw),
        "substation_fraction": Decimal(terms.substation_fraction),
        "earlier_peak_mw": mwh((terms.earlier_peak or (0, 0))[0]),
        **{name: getattr(use, name) for name in ("peak_mw", "coincident_mw", "energy_mwh")},
    }
    query = {name: f"{value.normalize():f}" for name, value in figures.items()} | ({"psc": "on"} if terms.psc else {})
    return f"{reverse('tariff:estimate')}?{urlencode(query)}"


@readers
def point(request: Request, point: str) -> HttpResponse:
    service = get_object_or_404(services(request.actor).filter(point=point)[:1])
    form, number = _month_form(request), request.GET.get("statement", "").replace("\0", "")
    shown: dict[str, Any] = {"service": service, "form": form, "statement": number}
    standing = ServiceSuspension.objects.filter(service__point=point, closed_at=None).select_related("service")
    shown["suspensions"] = TERMS.visible(request.actor, standing.order_by("id"))
    if form.is_valid():
        period = form.cleaned_data["period"]
        try:
            bills = point_bills(request.actor, point, period, number)
        except Refusal as refusal:
            bills, shown["refused"] = [], refusal
        shown["bills"] = [
            {
                "bill": bill,
                "chart": _chart(bill, period) if bill.metered.demand.any() else None,
                "estimate_url": _estimate_url(bill),
                "rows": listing(
                    request,
                    PointChargeTable,
                    titled_charges(request.actor, bill, number),
                    name=f"Charges {at + 1}",
                    prefix=f"rows{at}",
                    empty="No charges",
                    owner=service.organisation,
                ),
                "setters": listing(
                    request,
                    SetterTable,
                    setters(bill),
                    name=f"Demands {at + 1}",
                    prefix=f"set{at}",
                    export=False,
                    owner=service.organisation,
                ),
            }
            for at, bill in enumerate(bills)
        ]
    return render(request, "tariff/point.html", shown)


@estimators
def estimator(request: Request) -> HttpResponse:
    defaults = {"day": str(local_date(request.now)), "pool_price": "50", "substation_fraction": "1"}
    form = EstimateForm(defaults | request.GET.dict() if request.GET else None, initial=defaults)
    shown: dict[str, object] = {"form": form}
    if form.is_valid():
        given = dict(form.cleaned_data)
        shown["rows"] = listing(request, ChargeTable, estimate(rates_on(given.pop("day")), **given), name="Estimate")
    return render(request, "tariff/estimate.html", shown)


class EffectTable(Table):
    row_type = Effect
    whose = CHARGES

    customer = columns.Column(css="key")
    before = columns.MoneyColumn("At the month's rates", total=True)
    after = columns.MoneyColumn("At the other rates", total=True)
    change = columns.MoneyColumn(total=True)
    percent = columns.NumberColumn("Change (%)", places=1)

    def render_customer(self, record: Effect) -> str:
        return f"{record.customer} ({record.customer_id})"

    def value_customer(self, record: Effect) -> str:
        return record.customer


@readers
def effects(request: Request) -> HttpResponse:
    form, rows = _month_form(request, EffectForm, day=str(date(local_date(request.now).year + 1, 1, 1))), []
    if form.is_valid():
        try:
            rows = rate_effects(form.cleaned_data["period"], form.cleaned_data["day"], request.actor.organisation)
        except Refusal as refusal:
            form.add_error(None, refusal.message)
    return list_page(
        request,
        EffectTable,
        rows,
        title="Effect of new rates",
        intro="A month's readings, billed again at the rates of another day. Amounts are before GST.",
        actions=[("Load rates", "loads:new"), ("Set a rate", "rates:set")],
        form=form,
        empty="No charges in that month",
        owner=request.actor.organisation,
    )


class DraftTable(Table):
    row_type = DraftTotal
    whose = DRAFTS

    participant_code = columns.Column("ID")
    name = columns.Column("Customer", css="key")
    is_estimated = columns.FlagColumn("Estimated")
    subtotal = columns.MoneyColumn("Before GST", total=True)
    total = columns.MoneyColumn("Net amount", total=True)


@allow(*STAFF)
def billing(request: Request) -> HttpResponse:
    form = _month_form(request)
    shown: dict[str, Any] = {"held": held_items().count()}
    rows: list[Any] = []
    if form.is_valid():
        period = shown["period"] = form.cleaned_data["period"]
        shown["unserved"] = shown_warnings(period)
        shown["issue"] = Issue.objects.filter(period=period, kind=Kind.TARIFF).first()
        try:
            if shown["issue"]:
                rows = list(shown["issue"].statements.order_by("participant_code"))
            else:
                rows, digest = draft_totals(period, local_date(request.now))
                require_billed_here(period)  # its figures are still shown
                shown["digest"] = digest if rows else ""
                shown["drafted_for"] = [each.participant_code for each in rows]
                shown["is_approved"] = TariffApproval.objects.filter(period=period, digest=digest).exists()
                if rows and not shown["is_approved"] and APPROVE_BILLING.access.admits(request.actor):
                    APPROVE_BILLING.check(Attempt(request.actor, request.now, period))  # the page says why not
                    shown["may_approve"] = True
        except Refusal as refusal:
            shown["refused"] = refusal
    return list_page(
        request,
        DraftTable,
        rows,
        title="Statements of account",
        intro="An approver agrees the figures, and the scheduler issues them on business day 15. Tariff 10.2.",
        form=form,
        empty="Nothing to bill",
        template="tariff/billing.html",
        context=shown,
    )


# Released names
from settlement.tariff.released import approve as approve
