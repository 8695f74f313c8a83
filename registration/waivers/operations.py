from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.operations import Documents, begin_move, make_move, open_case, post_message, set_case_deadline
from iso_core.cases.workflows import Side
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, local_date
from iso_core.jobs.operations import SCHEDULER
from registration.participants.models import Participant
from registration.waivers.models import Obligation, Waiver
from registration.waivers.rules import NOTICE_BUSINESS_DAYS, can_be_waived
from registration.waivers.workflows import ADMINISTRATORS, GRANTED, WAIVER

_NO_NOTICE: dict[str, Any] = {"proposal": "", "proposal_date": None}


@transaction.atomic
def request_waiver(*, actor: Actor, now: datetime, documents: Documents = (), **request: Any) -> Waiver:
    actor.require(*ADMINISTRATORS)
    waiver = Waiver(organisation=actor.organisation, title=_title(request), **request)
    return open_case(actor, now, WAIVER, waiver, documents=documents)


def revise(*, actor: Actor, now: datetime, case: Waiver, documents: Documents = (), **request: Any) -> None:
    make_move(actor, now, case, "revise", documents=documents, title=_title(request), **request)


def _title(request: dict[str, Any]) -> str:
    """Return a request's title, or refuse one that 103.14 does not allow."""
    if not can_be_waived(request["section"]):
        message = f"Section {request['section']} cannot be waived or varied. Only 304.3, 304.9 and Division 502 can."
        raise Refusal(message, code="not_waivable", rule="103.14(2)")
    if not request["grounds"]:
        raise Refusal("A request needs at least one ground.", code="no_grounds", rule="103.14(3)")
    return f"Section {request['section']} at {request['facility']}"


@transaction.atomic
def decide(
    *,
    actor: Actor,
    now: datetime,
    case: Waiver,
    outcome: str,
    criteria: list[str],
    note: str,
    documents: Documents = (),
    **terms: Any,
) -> None:
    """Grant or deny a request. `terms` are a grant's extent, effective and expiry dates, and conditions."""
    begin_move(actor, case, "decide")
    if not criteria or not note.strip():
        raise Refusal("A decision names the criteria used, and gives reasons.", code="incomplete", rule="103.14(4)")
    granted = outcome != Waiver.Outcome.DENIED
    if granted:
        _check_terms(outcome, terms)
    to = "granted" if granted else "denied"
    make_move(
        actor,
        now,
        case,
        "decide",
        to=to,
        note=note,
        documents=documents,
        outcome=outcome,
        criteria=criteria,
        **(terms if granted else {}),
    )


def _check_terms(outcome: str, terms: dict[str, Any]) -> None:
    start, end = terms.get("effective_date"), terms.get("expiry_date")
    if start is None or (end and end < start):
        raise Refusal(
            "A grant needs an effective date, and cannot expire before it.", code="bad_terms", rule="103.14(7)"
        )
    if outcome == Waiver.Outcome.PART and not terms.get("extent"):
        raise Refusal("Say which part is granted.", code="bad_terms", rule="103.14(2)(2)")


@transaction.atomic
def require(*, actor: Actor, now: datetime, case: Waiver, title: str, due_date: date) -> None:
    """Add a milestone or a report to a grant, and tell its holder."""
    make_move(actor, now, case, "require", note=f"{title}, due {due_date}")
    if due_date < local_date(now):
        raise Refusal("The due date cannot be in the past.", code="too_early")
    add_obligation(now, case, title, due_date)


def add_obligation(now: datetime, case: Waiver, title: str, due_date: date) -> None:
    """Store a milestone or a report, and start its deadline. The caller has authorised it."""
    key = case.obligations.create(title=title, due_date=due_date).key
    set_case_deadline(
        now, case, key, title=title, rule="103.14(7)", side=Side.OWNER, due_at=close_of_business(due_date)
    )


@transaction.atomic
def fulfil(
    *, actor: Actor, now: datetime, case: Waiver, obligation: Obligation, note: str, documents: Documents = ()
) -> None:
    make_move(actor, now, case, "fulfil", note=f"{obligation.title}\n{note}", documents=documents)
    case.obligations.filter(pk=obligation.pk, met_date=None).update(met_date=local_date(now))
    close_deadlines(now, open_deadlines(case.number).filter(key=obligation.key))


@transaction.atomic
def give_notice(
    *,
    actor: Actor,
    now: datetime,
    case: Waiver,
    proposal: str,
    ground: str,
    proposal_date: date,
    note: str,
    documents: Documents = (),
) -> None:
    begin_move(actor, case, "give_notice")
    earliest = business_calendar().after(local_date(now), NOTICE_BUSINESS_DAYS)
    if proposal_date < earliest:
        message = f"Reasonable notice is {NOTICE_BUSINESS_DAYS} business days, so the earliest date is {earliest}."
        raise Refusal(message, code="short_notice", rule="103.14(8)(3)")
    because = "a material change" if ground == "change" else "terms that have not been fulfilled"
    note = f"The ISO proposes to {proposal} this on or after {proposal_date}, because of {because}.\n{note}"
    make_move(
        actor, now, case, "give_notice", note=note, documents=documents, proposal=proposal, proposal_date=proposal_date
    )


def confirm(*, actor: Actor, now: datetime, case: Waiver, note: str = "", documents: Documents = ()) -> None:
    make_move(actor, now, case, "confirm", note=note, documents=documents, **_NO_NOTICE)


@transaction.atomic
def amend(*, actor: Actor, now: datetime, case: Waiver, note: str, documents: Documents = (), **terms: Any) -> None:
    _require_notice(actor, now, case, "amend")
    _check_terms(case.outcome, terms)
    differences = [
        f"{name.replace('_', ' ').capitalize()} was: {before or 'none'}"
        for name, (before, _) in change(case, **terms).items()
    ]
    make_move(actor, now, case, "amend", note="\n".join([note, *differences]), documents=documents, **_NO_NOTICE)


@transaction.atomic
def revoke(*, actor: Actor, now: datetime, case: Waiver, note: str, documents: Documents = ()) -> None:
    _require_notice(actor, now, case, "revoke")
    last_day = min(local_date(now) - ONE_DAY, case.expiry_date or date.max)
    make_move(actor, now, case, "revoke", note=note, documents=documents, expiry_date=last_day, **_NO_NOTICE)


def _require_notice(actor: Actor, now: datetime, case: Waiver, move: str) -> None:
    begin_move(actor, case, move)
    if move == "revoke" and case.proposal != Waiver.Proposal.REVOKE:
        raise Refusal(
            "The notice was to amend. Revoking needs a notice of its own.", code="short_notice", rule="103.14(8)(3)"
        )
    if case.proposal_date and local_date(now) < case.proposal_date:
        raise Refusal(f"The notice runs until {case.proposal_date}.", code="short_notice", rule="103.14(8)(3)")


def offer(
    *, actor: Actor, now: datetime, case: Waiver, transferee: Organisation, note: str = "", documents: Documents = ()
) -> None:
    if transferee == case.organisation:
        raise Refusal("Choose another organisation.", code="bad_transferee")
    make_move(actor, now, case, "offer", note=note, documents=documents, counterparty=transferee)


@transaction.atomic
def settle_transfer(
    *, actor: Actor, now: datetime, case: Waiver, move: str, note: str = "", documents: Documents = ()
) -> None:
    """Make the move consent, refuse_transfer or decline. With consent, the case and its deadlines change hands."""
    make_move(actor, now, case, move, note=note, documents=documents)  # while both are still parties, so both hear
    if move == "consent":
        open_deadlines(case.number).update(organisation=case.counterparty)
        change(case, organisation=case.counterparty)
    change(case, counterparty=None)


def note_termination(actor: Actor, now: datetime, participant: Participant) -> None:
    """Tell compliance staff, on each open waiver of a terminated participant. It is the facility's, so it goes on."""
    own = participant.organisation
    note = f"{own} is no longer a pool participant. This case goes on until it is decided, transferred or ended."
    for case in Waiver.objects.filter(Q(organisation=own) | Q(counterparty=own), closed_at=None).order_by("id"):
        post_message(actor=SCHEDULER, now=now, case=case, note=note)


def expire_waivers(*, now: datetime) -> None:
    """Close the waivers whose last day has gone by."""
    for case in Waiver.objects.filter(state__in=GRANTED, expiry_date__lt=local_date(now)):
        make_move(SCHEDULER, now, case, "expire")
