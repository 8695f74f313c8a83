import django_filters

from iso_core.actions.declaring import Action
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk, Section
from iso_core.web.filters import DateFilter
from markets.facilities.access import controllers, traders, trading_readers
from markets.facilities.filters import AssetDayFilter, AssetFilter
from markets.reserves import delivering, procuring, queries
from markets.reserves.forms import ActivationForm, AmountForm, RequirementForm, ReserveOfferForm, SubstitutionForm
from markets.reserves.tables import CommitmentTable, RequirementTable, ReserveOfferTable
from markets.reserves.views import clearing


class RequirementFilter(django_filters.FilterSet):
    date = DateFilter(label="Day")


section = Section("reserves")
section.add(
    "Requirements",
    Desk(
        "reserve-requirements",
        "Operating reserve requirements",
        "Each clears by itself as its session closes. Only pool participants see them. Rule 205.1.",
        trading_readers,
        queries.requirements,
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
        trading_readers,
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
                when=lambda attempt: procuring.check_session_open(attempt.now, attempt.row),
                is_done=lambda row: row.is_withdrawn,
                is_repeatable=True,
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
        trading_readers,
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
                when=lambda attempt: delivering.check_not_over(attempt.now, attempt.row),
                is_repeatable=True,
            ),
            Action(
                "substitute",
                "Substitute",
                traders,
                delivering.substitute,
                SubstitutionForm,
                on=EACH_ROW,
                when=lambda attempt: delivering.check_substitutable(attempt.now, attempt.row),
            ),
            Action(
                "direct",
                "Direct",
                controllers,
                delivering.direct_reserve,
                AmountForm,
                on=EACH_ROW,
                when=lambda attempt: delivering.check_directable(attempt.now, attempt.row),
            ),
        ],
        AssetDayFilter,
    ),
)


# Released names
from markets.reserves.tables import RankedTable as RankedTable
