import django_filters
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from iso_core.actions.declaring import Action, only_if
from iso_core.actions.forms import Pick
from iso_core.actions.subjects import EACH_ROW
from iso_core.cases.forms import CaseForm
from iso_core.desks.forms import HoursForm
from iso_core.desks.sections import Desk, Section
from iso_core.intervals import describe_hour, hour_of
from iso_core.money import format_money
from iso_core.web import columns
from iso_core.web.access import Request
from iso_core.web.fields import FigureField, MoneyField
from iso_core.web.filters import DateFilter
from iso_core.web.formats import moment, power
from iso_core.web.tables import Table, list_page
from markets.facilities.forms import (
    AssetDayFilter,
    AssetFilter,
    AssetForm,
    HeldTable,
    MomentField,
    PowerField,
    controllers,
    readers,
    staff,
    traders,
)
from markets.offers.rules import PRICE_CAP
from markets.reserves import delivering, procuring, queries
from markets.reserves.models import MARKETS, PERIODS, PRODUCT_CHOICES, Requirement


def _price(label: str, **options: object) -> MoneyField:
    return MoneyField(label=label, unit="$/MWh", **{"min_value": -PRICE_CAP, "max_value": PRICE_CAP, **options})


class RequirementForm(HoursForm):
    period = forms.ChoiceField(choices=PERIODS, help_text="The hours above count only for a super peak.")
    product = forms.ChoiceField(choices=PRODUCT_CHOICES)
    market = forms.ChoiceField(choices=MARKETS)
    mw = PowerField("Amount")
    bid_price = _price(
        "The ISO's bid, for active reserve", required=False, help_text="A premium or discount to pool price."
    )
    activation_percent = FigureField(
        label="Activation rate, for standby", places=2, unit="%", min_value=0, max_value=100, required=False
    )
    closes_at = MomentField("The session closes", required=False, help_text="Leave empty for 11:30 on the day before.")


class ReserveOfferForm(AssetForm):
    requirement = Pick(label="Requirement", help_text="One that is still open, by its ID.")
    mw = PowerField("Amount")
    price = _price(
        "Price", help_text="For active reserve, a premium or discount to pool price; for standby, the premium."
    )
    activation_price = _price("Activation price, for standby", min_value=0, required=False)

    def prepare(self) -> None:
        super().prepare()
        rows = Requirement.objects.filter(procured_mw=None).order_by("date", "id")
        self.offer("requirement", ((each.pk, str(each), each) for each in rows))


class AmountForm(CaseForm):
    mw = PowerField("Amount")


class SubstitutionForm(AmountForm, AssetForm):
    pass


class ActivationForm(AmountForm, HoursForm):
    product = forms.ChoiceField(choices=PRODUCT_CHOICES)


class RequirementTable(Table):
    date = columns.DateColumn(
        "Day", linkify=lambda record, table: table.request.actor.is_staff and record.get_absolute_url()
    )
    period = columns.Column()
    product = columns.Column()
    market = columns.Column()
    mw = columns.PowerColumn("Required (MW)")
    bid_price = columns.MoneyColumn("ISO's bid")
    closes_at = columns.MomentColumn("Closes")
    procured_mw = columns.PowerColumn("Procured (MW)")
    price = columns.MoneyColumn("Cleared at")


class RequirementFilter(django_filters.FilterSet):
    date = DateFilter(label="Day")


class ReserveOfferTable(HeldTable):
    requirement = columns.Column(order_by="requirement__date")
    mw = columns.PowerColumn("Offered (MW)")
    price = columns.MoneyColumn("Price or premium")
    activation_price = columns.MoneyColumn("Activation price")
    is_withdrawn = columns.FlagColumn("Withdrawn")
    awarded_mw = columns.PowerColumn("Awarded (MW)")


class CommitmentTable(HeldTable):
    hour = columns.IntervalColumn("Hour")
    product = columns.Column("Product", accessor="offer__requirement__product")
    market = columns.Column("Market", accessor="offer__requirement__market")
    awarded_mw = columns.PowerColumn("Awarded (MW)")
    mw = columns.PowerColumn("As restated")
    dispatched_mw = columns.PowerColumn("Dispatched", orderable=False)


class RankedTable(Table):
    holding = columns.Column("Asset", accessor="offer__holding", css="key")
    price = columns.MoneyColumn("Price or premium", accessor="offer__price")
    activation = columns.MoneyColumn("Activation price", accessor="offer__activation_price")
    rank = columns.RateColumn("Ranked at ($/MWh)")
    offered = columns.PowerColumn("Offered (MW)", accessor="offer__mw", total=True)
    mw = columns.PowerColumn("Accepted (MW)", total=True)


@staff
def clearing(request: Request, pk: int) -> HttpResponse:
    requirement = get_object_or_404(Requirement, pk=pk)
    ranked = procuring.ranked_offers(requirement)
    steps = [f"The cheapest offers are accepted, up to {power(requirement.mw)} MW."]
    if requirement.bid_price is None:
        steps.append(f"Each is ranked at its premium plus {requirement.activation_percent}% of its activation price.")
    elif (price := procuring.clearing_price(requirement, ranked)) is not None:
        bid = format_money(requirement.bid_price)
        marginal = format_money(max(offer.price for offer, _, mw in ranked if mw))
        steps.append(f"Midway between the bid of {bid} and the marginal offer of {marginal} is {format_money(price)}.")
        steps.append("Each is paid the pool price plus that, and never less than nothing.")
    if requirement.procured_mw is None:
        steps.append(f"This is as offers stand; the session closes on {moment(requirement.closes_at)}.")
    rows = [{"offer": offer, "rank": rank, "mw": mw} for offer, rank, mw in ranked]
    return list_page(request, RankedTable, rows, title=str(requirement), intro=" ".join(steps), empty="No offers")


_is_to_come = only_if(
    lambda attempt: attempt.row.hour >= hour_of(attempt.now),
    lambda attempt: f"{describe_hour(attempt.row.hour)} is over.",
)


section = Section("reserves")
section.add(
    "Requirements",
    Desk(
        "reserve-requirements",
        "Operating reserve requirements",
        "Each clears by itself as its session closes. Rule 205.1.",
        readers,
        lambda actor: Requirement.objects.order_by("-date", "id"),
        RequirementTable,
        [Action("new", "Post a requirement", controllers, procuring.post_requirement, RequirementForm)],
        RequirementFilter,
        links=[
            ("Qualify an asset", "cases:new-reserve-qualification"),
            ("Offer reserve", "reserves:reserve-offers-new"),
        ],
    ),
)
section.page("", "clearing", "reserve-requirements/<int:pk>/", clearing)
section.add(
    "Offers",
    Desk(
        "reserve-offers",
        "Reserve offers",
        "An offer is for every hour of its period. Rule 205.1(3).",
        readers,
        queries.reserve_offers,
        ReserveOfferTable,
        [
            Action("new", "Offer reserve", traders, procuring.submit_reserve_offer, ReserveOfferForm),
            Action(
                "withdraw",
                "Withdraw",
                traders,
                procuring.withdraw_reserve_offer,
                on=EACH_ROW,
                when=only_if(
                    lambda attempt: attempt.row.awarded_mw is None,
                    "The session has closed. Restate the hours that you were awarded.",
                ),
                is_done=lambda row: row.is_withdrawn,
            ),
        ],
        AssetFilter,
    ),
)
section.add(
    "Commitments",
    Desk(
        "reserve-commitments",
        "Reserve commitments",
        "Dispatched MW come off the top of the asset's energy offer. Rules 205.2 and 205.3.",
        readers,
        queries.commitments,
        CommitmentTable,
        [
            Action(
                "activate",
                "Dispatch standby reserve",
                controllers,
                delivering.activate_standby,
                ActivationForm,
                many=True,
            ),
            Action(
                "restate",
                "Restate",
                traders,
                delivering.restate,
                AmountForm,
                on=EACH_ROW,
                when=_is_to_come,
                is_repeatable=True,
            ),
            Action(
                "substitute",
                "Substitute",
                traders,
                delivering.substitute,
                SubstitutionForm,
                on=EACH_ROW,
                when=_is_to_come,
            ),
            Action(
                "direct",
                "Direct",
                controllers,
                delivering.direct_reserve,
                AmountForm,
                on=EACH_ROW,
                when=only_if(
                    lambda attempt: attempt.row.hour == hour_of(attempt.now),
                    "Reserve is directed only during its own hour.",
                    code="not_dispatched",
                    rule="205.2(3)",
                ),
            ),
        ],
        AssetDayFilter,
    ),
)
