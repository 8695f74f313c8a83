import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django import forms

from iso_core.accounts.models import Organisation
from iso_core.actions.forms import Pick
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, ReasonForm, Ticks
from iso_core.cases.queries import cases
from iso_core.desks.forms import SpanForm
from iso_core.files import BadValue
from iso_core.web.fields import DateField, EnergyField, FigureField, MoneyField, PeriodField
from markets.facilities.forms import PowerField
from settlement.tariff.layouts import parse_pairs, parse_ufls
from settlement.tariff.loading import customers
from settlement.tariff.models import DOS_CHOICES, DemandWaiver, Qualification
from settlement.tariff.operations.requests import CRITERIA
from settlement.tariff.operations.services import is_early, least_monthly_difference
from settlement.tariff.queries import services
from settlement.tariff.rules.schedule import REGIONS
from settlement.tariff.rules.terms import DEMAND_RATES, RATES

_SOME = Decimal("0.0001")


class ParsedField(forms.CharField):
    def __init__(self, label: str, parse: Callable[[str], object], **options: Any) -> None:
        super().__init__(label=label, **{"max_length": 2000, "required": False, **options})
        self.parse = parse

    def clean(self, value: Any) -> object:
        try:
            return self.parse(super().clean(value))
        except BadValue as fault:
            raise forms.ValidationError(f"Check this: {fault}.") from fault


def _points(text: str) -> list[str]:
    points = text.upper().replace(",", " ").split()
    if not all(re.fullmatch(r"[A-Z0-9][A-Z0-9_.+-]{0,19}", point) for point in points):
        raise BadValue("an ID has up to 20 letters, digits and hyphens")
    return points


def _point(text: str) -> str:
    if len(points := _points(text)) > 1:
        raise BadValue("give one ID")
    return "".join(points)


def _customer(text: str) -> Organisation:
    if pk := customers().get(text.upper()):
        return Organisation.objects.get(pk=pk)
    raise BadValue("no participant has this ID, and no organisation this reference")


def _customer_field() -> ParsedField:
    return ParsedField(
        "Customer", _customer, required=True, help_text="A participant ID, or an organisation's reference."
    )


def _fraction(**options: Any) -> FigureField:
    return FigureField(label="Substation fraction", places=6, min_value=0, max_value=9, **options)


class TermsForm(CaseForm):
    organisation = _customer_field()
    point = ParsedField("Point", _point, required=True)
    rate = forms.ChoiceField(choices=[(each, each) for each in RATES])
    start_date = DateField(label="From", help_text="Using a date again corrects its terms.")
    end_date = DateField(label="To", required=False)
    contract_mw = PowerField("Contract capacity", required=False)
    substation_fraction = _fraction(required=False)
    loss_factor_percent = FigureField(
        label="Loss factor", places=4, unit="%", min_value=-100, max_value=100, required=False
    )
    psc = forms.BooleanField(label="Primary service credit", required=False)
    ufls = ParsedField("UFLS capacity", parse_ufls, help_text="Trip settings and their MW, such as 59.1: 5; 58.5: 2")
    is_rider_f_exempt = forms.BooleanField(label="Exempt from Rider F", required=False)
    is_power_factor_waived = forms.BooleanField(label="Power factor charge waived before 2017", required=False)
    is_wind = forms.BooleanField(label="Wind-powered, for Rider J", required=False)
    regulated_mw = PowerField("Regulated generating unit", required=False)
    base_life_year = forms.IntegerField(label="Its base life year", min_value=1990, max_value=2199, required=False)
    asset = ParsedField("Import or export asset", _point, help_text="Needed if the customer has several such services.")


class ServiceForm(CaseForm):
    """`service` is a point's ID. One with several of these rates is written POINT/RATE."""

    service = Pick(label="Point")
    rates: tuple[str, ...] = DEMAND_RATES

    def prepare(self) -> None:
        newest = {(each.point, each.rate): each for each in reversed(services(self.actor).filter(rate__in=self.rates))}
        points = [point for point, _ in newest]
        keys = {key: key[0] if points.count(key[0]) == 1 else "/".join(key) for key in sorted(newest)}
        self.offer("service", ((name, str(newest[key]), newest[key]) for key, name in keys.items()))
        self.fields = {"service": self.fields.pop("service"), **self.fields}


class ArrangementForm(ServiceForm):
    rates = ("DTS", "STS")
    delivery_points = ParsedField("Meters of delivery", _points, help_text="Their IDs, with commas between.")
    supply_points = ParsedField("Meters of supply", _points)
    first_period = PeriodField(label="First month")
    last_period = PeriodField(label="Last month", required=False)
    loss_table = ParsedField(
        "Loss table", parse_pairs, help_text="Each band's top in MW and its percentage: 10: 1.41; 20: 0.76"
    )
    adjusts_meters = forms.BooleanField(label="Also add those losses to the meters", required=False)
    least_loss_mw = PowerField("Loss below the first level", required=False)
    payments = ParsedField("Monthly payments", parse_pairs, help_text="By year, such as 2026: 2184; 2027: 2300")


class RecalculationForm(CaseForm):
    organisation = _customer_field()
    period = PeriodField(label="Month")


class MonthForm(forms.Form):
    period = PeriodField(label="Month")


class EffectForm(MonthForm):
    day = DateField(label="At the rates in force on")


class EstimateForm(forms.Form):
    contract_mw = PowerField("Contract capacity")
    peak_mw = PowerField("The month's highest demand")
    earlier_peak_mw = PowerField("Highest of the 23 months before", required=False)
    coincident_mw = PowerField("Demand at the system's peak")
    energy_mwh = EnergyField(label="Energy", min_value=0, max_value=10**8)
    substation_fraction = _fraction()
    psc = forms.BooleanField(label="Primary service credit", required=False)
    pool_price = MoneyField(label="Mean pool price", unit="$/MWh", min_value=0, max_value=1000)
    day = DateField(label="At the rates of")


class DemandWaiverForm(SpanForm, ServiceForm):
    cause = forms.ChoiceField(choices=DemandWaiver.Cause.choices)
    explanation = LongText("What happened")
    documents = DocumentsField()


class QualificationForm(ServiceForm):
    rates = ("DTS",)
    dos_type = forms.ChoiceField(label="Type", choices=DOS_CHOICES)
    mw = PowerField("Capacity", min_value=_SOME)
    explanation = LongText("How you meet the commercial criteria of 9.3")
    documents = DocumentsField()


class QualifyForm(NoteForm):
    mw = PowerField("Capacity approved", min_value=_SOME)
    criteria = Ticks(label="Confirm", choices=CRITERIA, required=False)

    def prepare(self) -> None:
        self.start_from(self.case, "mw")


class DisqualifyForm(ReasonForm):
    from_date = DateField(label="Billed under Rate DTS from")


class TransactionForm(SpanForm):
    qualification = Pick(label="Pre-qualification")
    mw = PowerField("Capacity", min_value=_SOME)
    field_order = ["qualification", "mw"]

    def prepare(self) -> None:
        rows = cases(self.actor, Qualification).filter(state="qualified")
        self.offer("qualification", ((each.number, f"{each}: {each.title}", each) for each in rows))


class ChangeForm(NoteForm, ServiceForm):
    rates = (*DEMAND_RATES, "STS")
    mw = PowerField("New contract capacity", help_text="Zero ends the service.")
    effective_date = DateField(
        label="From",
        required=False,
        help_text="A reduction takes five years. For an earlier date you pay in lieu of notice.",
    )


class ChangeApprovalForm(NoteForm):
    monthly_difference = MoneyField(
        min_value=0,
        max_value=10**9,
        required=False,
        help_text="In bulk and regional system charges. Zero waives the payment; 5.3(6).",
    )
    discount_percent = FigureField(
        label="Discount rate", places=4, unit="% a year", min_value=0, max_value=100, required=False
    )

    def prepare(self) -> None:
        if is_early(self.case):
            self.initial["monthly_difference"] = least_monthly_difference(self.case)
        else:
            del self.fields["monthly_difference"], self.fields["discount_percent"]


class ContributionForm(ServiceForm):
    rates = ("STS",)
    mw = PowerField("Maximum capability")
    region = forms.ChoiceField(label="Planning region", choices=[(name, name.title()) for name in REGIONS])
    contract_date = DateField(label="Initial contract capacity date")
    due_date = DateField(label="Payment due")


class YearForm(NoteForm):
    year = forms.IntegerField(min_value=1990, max_value=2199)
    was_late = forms.BooleanField(label="It had not energized when the year began", required=False)
    load_grew = forms.BooleanField(label="Load growth on the site left nothing to export", required=False)

    def prepare(self) -> None:
        self.initial["year"] = self.case.next_year


class PointForm(MonthForm):
    point = ParsedField("Point", str.upper, required=True)
    statement = ParsedField("Statement", str.upper, help_text="To see what it was billed on, in place of today's data.")
