"""The hour grid. The other ways to offer are on the desks."""

from django.urls import reverse

from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.words import count_of, some_of
from markets.facilities.access import traders
from markets.offers.forms import BLOCKS_HELP, GridForm
from markets.offers.models import Offer
from markets.offers.operations import submit_entries


def acknowledged(made: list[Offer]) -> str:
    """Return the message that tells a trader that a submission was stored."""
    numbers = sorted({offer.acknowledgement for offer in made})
    return f"Received and valid: {count_of(len(made), 'hour')}, acknowledged as {some_of(numbers)}."


def _same_grid(attempt: Attempt) -> str:
    chosen = {name: attempt.query[name] for name in ("asset", "date") if name in attempt.query}
    return reverse("offers:grid", query=chosen)


GRID = declare(
    "offers",
    Action(
        "grid",
        "Offers and bids by the hour",
        traders,
        submit_entries,
        GridForm,
        is_repeatable=True,  # an hour that is sent again as it stands is not stored again
        form_options=lambda attempt: {"now": attempt.now, "query": attempt.query},
        done=lambda attempt: acknowledged(attempt.result),
        page=Page(template="offers/grid.html", context=lambda attempt: {"help": BLOCKS_HELP}, back=_same_grid),
    ),
)
