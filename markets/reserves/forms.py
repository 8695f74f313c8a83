"""The forms of operating reserve."""

from django import forms

from iso_core.actions.forms import ActionForm, Pick
from iso_core.cases.forms import DocumentsField, LongText, NoteForm
from iso_core.desks.forms import HoursForm
from iso_core.web.fields import FigureField, MoneyField
from markets.facilities.forms import AssetForm, MomentField, PowerField
from markets.offers.rules import PRICE_CAP
from markets.reserves.models import MARKETS, PERIODS, PRODUCT_CHOICES
from markets.reserves.queries import requirements


def _price(label: str, **options: object) -> MoneyField:
    return MoneyField(label=label, unit="$/MWh", **{"min_value": -PRICE_CAP, "max_value": PRICE_CAP, **options})


def _activation_percent() -> FigureField:
    return FigureField(
        label="Activation rate, for standby", places=2, unit="%", min_value=0, max_value=100, required=False
    )


class RequirementForm(HoursForm):
    period = forms.ChoiceField(choices=PERIODS, help_text="The hours above count only for a super peak.")
    product = forms.ChoiceField(choices=PRODUCT_CHOICES)
    market = forms.ChoiceField(choices=MARKETS)
    mw = PowerField("Amount")
    bid_price = _price(
        "The ISO's bid, for active reserve", required=False, help_text="A premium or discount to pool price."
    )
    activation_percent = _activation_percent()
    closes_at = MomentField("The session closes", required=False, help_text="Leave empty for 11:30 on the day before.")


class WhyForm(ActionForm):
    reason = forms.CharField(max_length=300, help_text="Providers are told it.")


class CorrectionForm(WhyForm):
    mw = PowerField("Amount", required=False)
    bid_price = _price("The ISO's bid, for active reserve", required=False)
    activation_percent = _activation_percent()
    closes_at = MomentField("The session closes", required=False, help_text="Leave empty to keep it.")
    field_order = ["mw", "bid_price", "activation_percent", "closes_at", "reason"]

    def prepare(self) -> None:
        self.start_from(self.row, "mw", "bid_price", "activation_percent")


class ReserveOfferForm(AssetForm):
    requirement = Pick(label="Requirement", help_text="One that is still open, by its ID.")
    mw = PowerField("Amount")
    price = _price(
        "Price", help_text="For active reserve, a premium or discount to pool price; for standby, the premium."
    )
    activation_price = _price("Activation price, for standby", min_value=0, required=False)

    def prepare(self) -> None:
        super().prepare()
        rows = requirements(self.actor).filter(procured_mw=None, cancelled_at=None).order_by("date", "id")
        self.offer("requirement", ((each.pk, str(each), each) for each in rows))


class AmountForm(ActionForm):
    mw = PowerField("Amount")


class SubstitutionForm(AmountForm, AssetForm):
    def prepare(self) -> None:
        super().prepare()
        self.fields["asset"].label = "To"


class ActivationForm(AmountForm, HoursForm):
    product = forms.ChoiceField(choices=PRODUCT_CHOICES)

    def prepare(self) -> None:
        self.order_fields(["product", "mw"])


class StandbyEndForm(ActivationForm):
    mw = PowerField("Amount", required=False, help_text="Leave empty for all.")


class AssetAmountWhyForm(WhyForm, AmountForm, AssetForm):
    pass


class MoveToForm(AssetAmountWhyForm):
    def prepare(self) -> None:
        super().prepare()
        self.fields["asset"].label = "To"


class ApplicationForm(AssetForm):
    product = forms.ChoiceField(choices=PRODUCT_CHOICES)
    mw = PowerField("Amount")
    evidence = LongText("How it meets the technical requirements")
    documents = DocumentsField()


class ApprovalForm(NoteForm):
    mw = PowerField("Amount qualified")
    may_substitute = forms.BooleanField(label="Approve it for substitutions; 205.3(4)", required=False)

    def prepare(self) -> None:
        self.start_from(self.case, "mw")
