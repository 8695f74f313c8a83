"""What the controller does from each checklist. Each has the system dispatched again, and leads back to the list."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

from django import forms

from iso_core.actions.declaring import Action, Attempt, Page, Words, declare
from iso_core.actions.forms import ActionForm
from iso_core.jobs.dispatch_worker import hurry
from iso_core.words import count_of, some_of
from markets.dispatch import shedding
from markets.dispatch.queries import FOLLOW_DEMAND
from markets.dispatch.rules.merit_order import SHORTFALL, SURPLUS
from markets.facilities.access import controllers
from markets.interties import emergency
from markets.interties import forms as intertie_forms
from markets.interties.operations import set_limit
from markets.interties.surplus import curtail_imports, restore_imports
from markets.offers.forms import SurplusOpeningForm
from markets.offers.surplus import open_surplus_step
from markets.reserves import directing
from markets.reserves.forms import AmountForm, AssetAmountWhyForm
from markets.sequences import forms as own
from markets.sequences import operations


def _act(
    name: str,
    title: str,
    operation: Callable[..., Any],
    form: type[forms.Form],
    intro: str,
    done: Words,
    *,
    adds: bool = False,
) -> Action:
    """Return an action of a checklist. Unless it `adds` to what was done before, sending it twice does no harm."""

    @wraps(operation)
    def then_dispatch(**given: Any) -> Any:
        result = operation(**given)
        hurry(FOLLOW_DEMAND)
        return result

    return Action(name, title, controllers, then_dispatch, form, intro, done=done, is_repeatable=not adds)


def _declared(checklist: str, *actions: Action) -> dict[str, Action]:
    back = f"dispatch:{checklist}"
    placed = (replace(each, page=Page(back=back, is_button=not each.form.base_fields)) for each in actions)
    return {each.name: declare(checklist, each) for each in placed}


def _listing(words: str, otherwise: str = "") -> Callable[[Attempt], str]:
    """Return words that name the rows of an operation's result."""
    return lambda attempt: (
        words.format(some_of([str(each) for each in attempt.result])) if attempt.result else otherwise
    )


_ENDED = _listing("Ended {}.", "Nothing was in force.")
_DISPATCH = _act(
    "dispatch",
    "Issue dispatches",
    operations.dispatch_afresh,
    ActionForm,
    "Bring the system to the trusted reading of demand.",
    lambda attempt: f"Issued {count_of(len(attempt.result), 'dispatch', 'dispatches')}.",
)

ACTIONS = {
    SHORTFALL: _declared(
        SHORTFALL,
        _act(
            "warn",
            "Post a warning",
            operations.warn,
            own.WarningForm,
            "Every participant is sent it. Rules 202.2(3)(1) and 305.1.",
            "Posted “{result}”.",
        ),
        _act(
            "withdraw-warning",
            "Withdraw the warning",
            operations.withdraw_warning,
            ActionForm,
            "Every participant is told, and any Energy Emergency Alert ends.",
            "Posted “{result}”.",
        ),
        _act(
            "direct-reserve",
            "Direct reserve",
            directing.direct_reserves,
            AmountForm,
            "That many more MW: from reserve that is dispatched, and then from standby. Rule 205.2(2).",
            _listing("Issued {}."),
            adds=True,
        ),
        _act(
            "direct-additional-reserve",
            "Direct beyond the offers",
            directing.direct_additional_reserve,
            AssetAmountWhyForm,
            "Direct more reserve than was offered, once all that was is dispatched. Rule 205.2(3)(2).",
            "Issued {result}.",
        ),
        _act(
            "end-reserve",
            "End reserve directives",
            directing.end_reserve_directives,
            ActionForm,
            "Every asset goes back to holding its reserve.",
            _ENDED,
        ),
        _act(
            "set-limit",
            "Set a limit",
            set_limit,
            intertie_forms.TransferLimitForm,
            "In the running hour it counts from this minute. Rule 202.2(3)(2)(c).",
            "Set the {result[0]}.",
        ),
        _act(
            "emergency-import",
            "Emergency import",
            emergency.tag_emergency_import,
            intertie_forms.EmergencyForm,
            "An import with no offer, for this hour or the next, up to the posted limits. Rule 202.2(4)(3).",
            "Approved e-tag {result}.",
        ),
        _act(
            "end-emergency-imports",
            "End emergency imports",
            emergency.end_emergency_imports,
            intertie_forms.ReasonForm,
            "Those of this hour end now, and those of the next do not begin.",
            _ENDED,
        ),
        _act(
            "direct-long-lead",
            "Direct a start",
            operations.direct_long_lead,
            own.LongLeadForm,
            "It counts once the asset has had its start-up time, which must be before the end. Rule 202.2(3)(3).",
            "Issued {result}.",
            adds=True,
        ),
        _act(
            "cancel-long-lead",
            "Cancel starts",
            operations.cancel_long_lead,
            own.EndingForm,
            "End long lead time directives, once the hours ahead are adequate. Rule 202.2(3)(4).",
            _ENDED,
        ),
        _act(
            "direct-above-maximum",
            "Direct above maximum",
            operations.direct_above_maximum,
            own.AboveMaximumForm,
            "Agree the MW with the asset's operator. The first round that can do without them ends it. Rule 202.2(4).",
            "Issued {result}.",
        ),
        _act(
            "end-above-maximum",
            "Return to maximum",
            operations.end_above_maximum,
            own.EndingForm,
            "End directives for energy above maximum capability. Rule 202.2(4)(2).",
            _ENDED,
        ),
        _act(
            "recall",
            "Set the recall",
            shedding.recall_opportunity_service,
            own.TotalForm,
            "From those who have demand opportunity service: 7 Minutes first, then 1 Hour, then Term. Rate DOS 3(1).",
            _listing("In force: {}.", "No opportunity service is recalled."),
        ),
        _act(
            "shed",
            "Set the load shed",
            shedding.shed_load,
            own.ShedForm,
            "It is shared pro rata, and stands until you change it. The price is $1,000 meanwhile. Rule 202.2(5).",
            _listing("In force: {}.", "No firm load is shed."),
        ),
        _DISPATCH,
    ),
    SURPLUS: _declared(
        SURPLUS,
        _act(
            "curtail-imports",
            "Curtail imports",
            curtail_imports,
            intertie_forms.CurtailImportsForm,
            "For this hour or the next: payback first, then energy pro rata. Rule 202.5(2).",
            _listing("Curtailed {}."),
            adds=True,
        ),
        _act(
            "restore-imports",
            "Restore imports",
            restore_imports,
            intertie_forms.RestoreImportsForm,
            "Give back what was curtailed, in reverse order. Rule 202.5(3).",
            _listing("Restored {}.", "Nothing was restored."),
            adds=True,
        ),
        _act(
            "open-step",
            "Open the step",
            open_surplus_step,
            SurplusOpeningForm,
            "Participants can then take it for this hour and the next two. Every one is told. Rule 202.5(2)(2).",
            "Opened “{result}”.",
        ),
        _act(
            "close-step",
            "Close the step",
            operations.close_step,
            own.StepForm,
            "Steps close in reverse order, and what was submitted under them stands. Rule 202.5(3).",
            "Closed “{result}”.",
        ),
        _act(
            "move-regulating",
            "Move reserve",
            operations.move_regulating,
            own.MoveForm,
            "To an asset that can regulate at a lower output, for the rest of the hour. Rule 202.5(2)(3).",
            "Moved to {result}.",
            adds=True,
        ),
        _act(
            "return-regulating",
            "Move reserve back",
            operations.return_regulating,
            ActionForm,
            "All of it goes back to the assets that were awarded it.",
            _listing("Moved back to {}."),
        ),
        _DISPATCH,
    ),
}
