"""The pages of a bulk action: the selection in a list, the review before it, and the report after it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from iso_core.actions.bulk.forms import BulkForm
from iso_core.actions.bulk.offers import KINDS, Kind, Offer
from iso_core.actions.bulk.operations import MOST_ROWS, Report, Status
from iso_core.actions.declaring import Attempt
from iso_core.web.access import Request
from iso_core.web.forms import done
from iso_core.web.middleware import Answered
from iso_core.web.tables import Listing
from iso_core.words import count_of

REVIEW = "bulk/review.html"
_ACTION, _ROW, _SCOPE = "bulk", "tick", "scope"  # the parameters that a list's bar adds to its address


@dataclass(frozen=True)
class Selection:
    """A list's tick boxes, and the bar that says what can be done to its rows."""

    field: str
    keys: Collection[Any]  # of the rows on this page to which something can be done
    offers: Sequence[tuple[Offer, int]]
    kept: Sequence[tuple[str, str]]

    def key_of(self, row: Any) -> Any:
        """Return the value of a row's tick box, or None if it has none."""
        key = getattr(row, self.field)
        return key if key in self.keys else None


def selecting(*kinds: str, by: str) -> Callable[[Listing], Selection | None]:
    """Return the `selection` of a list whose rows hold, in the field `by`, the key of a row of one of `kinds`.

    A request that its bar sends is answered from here, with the review.
    """

    def select(listing: Listing) -> Selection | None:
        request, table = listing.request, listing.table
        if not isinstance(table.data.data, QuerySet):  # a filter is mistyped, and there are no rows
            return None
        listed = table.data.data.order_by().values(by)
        matching = [(KINDS[name], KINDS[name].named(request.actor, listed)) for name in kinds]
        if _ACTION in request.GET:
            raise Answered(_review(request, matching))
        on_page = [getattr(row.record, by) for row in table.paginated_rows]
        offers = []
        keys: set[object] = set()
        for kind, rows in matching:
            if counted := kind.counted(request.actor, rows):
                offers += counted
                keys.update(kind.keys_of(kind.named(request.actor, on_page), [offer for offer, _ in counted]))
        kept = [(name, value) for name, values in request.GET.lists() for value in values]
        return Selection(by, keys, offers, kept) if offers else None

    return select


def _review(request: Request, matching: Sequence[tuple[Kind, QuerySet[Any]]]) -> HttpResponse:
    """Show what would become of the ticked rows, or of all those in the list to which the action applies."""
    query = request.GET.copy()
    action, keys, scope = query.pop(_ACTION)[-1], query.pop(_ROW, []), query.pop(_SCOPE, [])
    back = f"{request.path}?{query.urlencode()}".removesuffix("?")
    if "all" in scope:
        keys = []
        for kind, rows in matching:
            chosen = [each for each in kind.offers(request.actor) if each.action.key == action]
            keys += map(str, kind.keys_of(rows.order_by("pk"), chosen)[: MOST_ROWS + 1])
    if not (action and keys):
        messages.error(request, "Choose what to do, and tick at least one row to which it applies.")
        return done(request, back)
    form = BulkForm(initial={"action": action, "rows": keys[:MOST_ROWS]}, actor=request.actor, now=request.now)
    return render(request, REVIEW, {"form": form, "cancel": back, "has_more": len(keys) > MOST_ROWS})


def the_list(attempt: Attempt) -> str:
    """Return the address of the list in which the rows were selected, or of the work queue if that is not known."""
    back = attempt.query.get("back", "")
    is_ours = back.startswith("/") and back.isprintable() and url_has_allowed_host_and_scheme(back, None)
    return back if is_ours else reverse("deadlines:queue")


def report_page(request: Request, attempt: Attempt) -> HttpResponse:
    """Go back to the list if every row was done, and otherwise show what became of each."""
    report: Report = attempt.result
    if all(each.status == Status.DONE for each in report.outcomes):
        message = f"“{report.offer.label}” is done for {count_of(len(report.outcomes), 'row')}."
        return done(request, the_list(attempt), message)
    return render(request, "bulk/report.html", {"report": report, "given": attempt.given, "cancel": the_list(attempt)})
