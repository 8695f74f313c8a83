"""Reviewing and doing an action for each of many rows."""

import hashlib
import logging
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from django import forms
from django.db import transaction
from django.http import Http404
from django.utils.datastructures import MultiValueDict

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import User
from iso_core.actions.bulk.offers import Offer, find_offer
from iso_core.actions.declaring import Action, Attempt
from iso_core.errors import Conflict, Forbidden, Refusal

logger = logging.getLogger(__name__)

MOST_ROWS = 1000
SECONDS_AT_A_TIME = 20  # a proxy may give up on a longer request, and its sender would not learn what was done


class Status(StrEnum):
    READY = "ready"  # it passes the checks that can be made beforehand
    DONE = "done"
    PROPOSED = "proposed"
    REFUSED = "refused"
    NOT_REACHED = "not_reached"


@dataclass
class Outcome:
    """What became of one row, or would. Nothing but the key is given of a row that is not the actor's."""

    key: str
    status: Status = Status.NOT_REACHED
    title: str = ""
    url: str = ""
    terms: Sequence[tuple[str, str]] = field(default_factory=list)
    refusal: Refusal | None = None
    proposal: Any = None

    @property
    def mark(self) -> str:
        """A short hash of the row as it was shown."""
        return hashlib.sha256(repr([self.key, list(self.terms)]).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Report:
    """The outcomes of one bulk action, in the order of its rows."""

    offer: Offer
    outcomes: Sequence[Outcome]

    @property
    def by_status(self) -> dict[str, list[Outcome]]:
        return {status.value: [each for each in self.outcomes if each.status == status] for status in Status}

    @property
    def seen(self) -> str:
        """The marks of the rows that are ready. Sent back, they stop a row that has changed from being acted on."""
        return " ".join(each.mark for each in self.outcomes if each.status == Status.READY)


def act_on_rows(
    *,
    actor: Actor,
    now: datetime,
    action: str,
    rows: Sequence[str],
    note: str = "",
    assignee: User | None = None,
    seen: str = "",
    preview: bool = False,
) -> Report:
    """Do an action to each row, as if each were sent singly, and report on each. With `preview`, only check them.

    Call it outside any transaction. Each row commits by itself, so that it gives its locks back before the next takes
    its own. Rows that there was no time for are reported as not reached.
    """
    offer = offer_for(actor, action)
    outcomes = [Outcome(key) for key in dict.fromkeys(rows)]
    if len(outcomes) > MOST_ROWS:
        raise Refusal(f"Choose at most {MOST_ROWS:,} rows at a time.", code="too_many_rows")
    entries = {"note": note, "assignee": assignee and assignee.pk}
    marks, stop_at = set(seen.split()), time.monotonic() + SECONDS_AT_A_TIME
    for outcome in outcomes:
        try:
            if preview:
                _begin(offer, actor, now, outcome)
                outcome.status = Status.READY
            else:
                _act(offer, actor, now, outcome, entries, marks)
        except Refusal as refusal:
            outcome.status, outcome.refusal = Status.REFUSED, refusal
        except Exception:
            logger.exception("%s failed on %r", action, outcome.key)
            fault = Refusal("Something went wrong. Open it to see how it stands. The log has the cause.", code="failed")
            outcome.status, outcome.refusal = Status.REFUSED, fault
        if not preview and time.monotonic() >= stop_at:
            break
    return Report(offer, outcomes)


def offer_for(actor: Actor, key: str) -> Offer:
    """Return the offer of the action with that key, or refuse if there is none or the actor has no role for it."""
    offer = find_offer(actor, key)
    if offer is None:
        message = f"“{key}” cannot be done in bulk. What asks for more than a note is done one row at a time."
        raise Refusal(message, code="not_in_bulk")
    if not offer.action.access.admits(actor):
        raise Forbidden(offer.action.access.explanation_for(actor))
    return offer


def _begin(offer: Offer, actor: Actor, now: datetime, outcome: Outcome) -> Attempt:
    """Return the attempt on an outcome's row, which it describes, or refuse if that is not allowed now."""
    try:
        attempt = offer.action.begin(actor, now, outcome.key)
    except (Http404, ValueError) as error:  # a key that should be a number may be any text
        raise Refusal("It is of another kind, or it is not yours to see.", code="not_found") from error
    outcome.title, outcome.url = offer.title_of(attempt.row), attempt.row.get_absolute_url()
    offer.action.check(attempt)
    outcome.terms = offer.terms_of(attempt.row)
    return attempt


@transaction.atomic
def _act(
    offer: Offer, actor: Actor, now: datetime, outcome: Outcome, entries: Mapping[str, Any], marks: Collection[str]
) -> None:
    attempt = _begin(offer, actor, now, outcome)
    if marks and outcome.mark not in marks:
        raise Conflict("It has changed since you reviewed it. Review it again.", code="changed")
    offer.action.perform(attempt, _valid_form(offer.action, attempt, entries))
    outcome.status, outcome.proposal = Status.PROPOSED if attempt.proposal else Status.DONE, attempt.proposal


def _valid_form(action: Action, attempt: Attempt, entries: Mapping[str, Any]) -> forms.BaseForm:
    """Return the action's own form, with the shared entries and whatever it keeps from the row."""
    options = action.options_for(attempt)
    kept = {name: action.form(**options)[name].initial for name in action.kept_in_bulk}
    form = action.form({**entries, **kept}, MultiValueDict(), **options)
    if not form.is_valid():
        faults = [f"{each.label}: {fault}" for each in form for fault in each.errors]
        details = [*map(str, form.non_field_errors()), *faults]
        raise Refusal("What was entered does not suit this row.", code="invalid", details=details)
    return form
