import django_filters

from iso_core.actions.declaring import Action, Attempt, Page
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk, Section
from iso_core.web.filters import DateFilter
from iso_core.web.formats import interval, power
from iso_core.words import count_of, some_of
from markets.directives.tables import DirectiveTable
from markets.facilities.access import controllers, traders, trading_readers
from markets.facilities.filters import AssetDayFilter, AssetFilter
from markets.reserves import correcting, delivering, directing, moving, procuring, queries
from markets.reserves.forms import (
    ActivationForm,
    AmountForm,
    AssetAmountWhyForm,
    CorrectionForm,
    MoveToForm,
    RequirementForm,
    ReserveOfferForm,
    StandbyEndForm,
    SubstitutionForm,
    WhyForm,
)
from markets.reserves.tables import CommitmentTable, RequirementTable, ReserveOfferTable
from markets.reserves.views import clearing


class RequirementFilter(django_filters.FilterSet):
    date = DateFilter(label="Day")


def _commitment_page(advice: str) -> Page:
    """Return a page that says which hour and MW a commitment has, and then gives some advice."""

    def intro(attempt: Attempt) -> str:
        row = attempt.row
        held = f"{power(row.provided_mw)} MW in {interval(row.hour)}"
        return f"It has {held}, of which {power(row.dispatched_mw)} MW are dispatched. {advice}"

    return Page(intro=intro)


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
        [
            Action("new", "Post a requirement", controllers, procuring.post_requirement, RequirementForm),
            Action(
                "correct",
                "Correct",
                controllers,
                correcting.correct_requirement,
                CorrectionForm,
                "Once it has cleared, its MW can only be lowered, which cuts the dearest awards from now on.",
                on=EACH_ROW,
                when=lambda attempt: correcting.check_correctable(attempt.now, attempt.row),
            ),
            Action(
                "cancel",
                "Cancel",
                controllers,
                correcting.cancel_requirement,
                WhyForm,
                "Its offers are withdrawn, or its awards end now. Minutes that are over stay paid.",
                on=EACH_ROW,
                when=lambda attempt: correcting.check_correctable(attempt.now, attempt.row),
                page=Page(submit="Cancel the requirement", is_dangerous=True),
            ),
        ],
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
        "Dispatched MW come off the top of the asset's energy offer. Only what it can give is paid, by the minute. "
        "Rules 205.2 and 205.3.",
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
                done=lambda attempt: f"Dispatched {count_of(len(attempt.result), 'standby commitment')}.",
                page=Page(
                    intro="That many more MW in each hour, lowest activation price first. With no hours, it is for the "
                    "rest of the day. Rule 205.2(2)(2)."
                ),
            ),
            Action(
                "end-standby",
                "End standby dispatch",
                controllers,
                delivering.end_standby,
                StandbyEndForm,
                "From this minute, the dearest first. It stays on standby.",
                many=True,
            ),
            Action(
                "direct-all",
                "Direct reserve",
                controllers,
                directing.direct_reserves,
                AmountForm,
                "That many more MW: from reserve that is dispatched, and then from standby. Rule 205.2(2).",
                done=lambda attempt: f"Issued {some_of([str(each) for each in attempt.result])}.",
                many=True,
                returns=DirectiveTable,
            ),
            Action(
                "direct-additional",
                "Direct beyond the offers",
                controllers,
                directing.direct_additional_reserve,
                AssetAmountWhyForm,
                "Only once all offered reserve is dispatched, and the system needs more. Rule 205.2(3)(2).",
                done="Issued {result}.",
                returns=DirectiveTable,
            ),
            Action(
                "end-directives",
                "End reserve directives",
                controllers,
                directing.end_reserve_directives,
                intro="Every asset goes back to holding its reserve. Standby that was dispatched stays so.",
                done=lambda attempt: f"Ended {count_of(len(attempt.result), 'directive')}.",
                is_repeatable=True,
                many=True,
                returns=DirectiveTable,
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
                done="Restated {row}.",
                page=_commitment_page(
                    "Enter the new total. It can be raised only until 30 minutes before the hour. Rule 205.3(3)."
                ),
            ),
            Action(
                "substitute",
                "Substitute",
                traders,
                delivering.substitute,
                SubstitutionForm,
                on=EACH_ROW,
                when=lambda attempt: delivering.check_substitutable(attempt.now, attempt.row),
                done="Passed to {result}.",
                page=_commitment_page(
                    "Pass some or all to another of your assets, if the ISO has approved substitutions. Rule 205.3(4)."
                ),
            ),
            Action(
                "direct",
                "Direct",
                controllers,
                delivering.direct_reserve,
                AmountForm,
                on=EACH_ROW,
                when=lambda attempt: delivering.check_directable(attempt.now, attempt.row),
                done="Directed {row}.",
                page=_commitment_page(
                    "Enter how many of those to deliver now, in place of any directed before. Rule 205.2(3)."
                ),
            ),
            Action(
                "move",
                "Move",
                controllers,
                moving.move_regulating,
                MoveToForm,
                "In a supply surplus, to an asset that can regulate at a lower output. Rule 202.5(2)(3).",
                on=EACH_ROW,
                when=lambda attempt: moving.check_movable(attempt.now, attempt.row),
                done="Moved to {result}.",
                page=_commitment_page(
                    "In a supply surplus, move some to an asset that can regulate at a lower output. Rule 202.5(2)(3)."
                ),
            ),
            Action(
                "move-back",
                "Move back",
                controllers,
                moving.return_regulating,
                on=EACH_ROW,
                when=lambda attempt: moving.check_returnable(attempt.now, attempt.row),
                done="Moved back to {result}.",
            ),
        ],
        AssetDayFilter,
        starts_now=True,
    ),
)


# Released names
from markets.reserves.tables import RankedTable as RankedTable
