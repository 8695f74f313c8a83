"""What can be done to any case, tried on a dispute."""

from settlement.disputes.operations import dispute_in_writing
from tests.actions.harness import SETTLERS, Ask, example
from tests.conftest import NOW


def _dispute(people):
    terms = dict.fromkeys(("basis", "solution", "informal_efforts", "contact", "signatory"), "Stated")
    return dispute_in_writing(actor=people.genco, now=NOW, matter="rule", is_officer=True, **terms)


@example("cases.message", may=SETTLERS | {"iso_counsel", "iso_settlement"})
def _(people):
    return Ask(_dispute(people), {"note": "Here is the letter."}, {"documents": ("letter.txt", b"Dear counsel")})


@example("cases.assign", may={"iso_counsel", "iso_settlement"})
def _(people):
    return Ask(_dispute(people), {"assignee": people.counsel.user.pk})
