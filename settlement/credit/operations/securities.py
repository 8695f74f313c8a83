"""Submitting, changing and releasing financial security (103.3(6), and (7)(5) and (6))."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change
from iso_core.business_days.queries import close_of_business
from iso_core.cases.operations import Documents, begin_move, make_move, open_case, post_message, set_case_deadline
from iso_core.cases.workflows import Side
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from registration.participants.hooks import refuse_if_blocked, termination_blockers
from registration.participants.models import Participant
from settlement.credit.cover import Cover
from settlement.credit.models import Security
from settlement.credit.operations import deposits
from settlement.credit.operations.demands import meet_demands
from settlement.credit.operations.limits import require_room
from settlement.credit.positions import Market
from settlement.credit.rules import ratings
from settlement.credit.rules.amounts import RELEASE_DAYS
from settlement.credit.workflows import HELD, SECURITY, SETTLEMENT_USERS
from settlement.ledger.models import OpenItem
from settlement.ledger.queries import collateral_held

RENEW_DAYS_AHEAD = 30
_NO_CHANGE: dict[str, Any] = {"new_amount": None, "new_expiry_date": None}


@transaction.atomic
def submit_security(
    *, actor: Actor, now: datetime, note: str = "", documents: Documents = (), **terms: Any
) -> Security:
    """Open a case that offers security to the ISO. `terms` are the fields of a `Security`. Cash has no expiry date."""
    actor.require(*SETTLEMENT_USERS)
    security = Security(organisation=actor.organisation, **terms)
    security.title = security.get_form_display() + (f" from {security.issuer}" if security.issuer else "")
    if security.is_cash:
        security.expiry_date = None
    _require_unexpired(now, security.expiry_date)
    if security.form != Security.Form.CASH and not security.issuer:
        raise Refusal("Name the issuer or guarantor.", code="incomplete", rule="103.3(6)")
    if security.form == Security.Form.LETTER_OF_CREDIT:
        security.issuer_rating = _issuer_rating(security.issuer_agency, security.issuer_rating)
    _require_new_instrument(security)
    open_case(actor, now, SECURITY, security, note=note, documents=documents)
    deposits.expect(actor, now, security)
    return security


def _begin(actor: Actor, case: Security, move: str) -> None:
    lock("credit")
    lock("ledger")
    begin_move(actor, case, move)


def _require_new_instrument(security: Security) -> None:
    """Refuse an instrument that is pending or held already, without saying whose it is if it is another's."""
    lock("submitted securities")
    copies = security.copies()
    if own := next((each for each in copies if each.organisation == security.organisation), None):
        advice = "To change or renew it, amend that one. If this is another, give its own reference."
        raise Conflict(f"You have already provided this as {own}. {advice}", code="same_instrument", rule="103.3(6)")
    if copies:
        message = "The ISO already has an instrument with that issuer and reference. Check both, or ask credit staff."
        raise Conflict(message, code="same_instrument", rule="103.3(6)")


def _held_copy(security: Security) -> Security | None:
    return next((each for each in security.copies() if each.state in HELD), None)


def _issuer_rating(agency: str, text: str) -> str:
    if not agency:
        raise Refusal("Say which agency rates the issuer.", code="incomplete", rule="103.3(6)(1)")
    try:
        rating = ratings.rating_named(agency, text)
    except ValueError as error:
        raise Refusal(f"The issuer's rating '{text}' cannot be used: {error}.", code="bad_rating") from error
    if rating == ratings.NOT_RATED or ratings.notch(agency, rating) > ratings.LOWEST_ISSUER_NOTCH:
        raise Refusal(
            "The issuer of a letter of credit must be rated A- or better.", code="weak_issuer", rule="103.3(6)(1)"
        )
    return rating


def _require_unexpired(now: datetime, expiry_date: date | None) -> None:
    if expiry_date and expiry_date < local_date(now):
        raise Refusal(f"It expired on {expiry_date}.", code="expired", rule="103.3(2)(2)")


@transaction.atomic
def accept_security(
    *,
    actor: Actor,
    now: datetime,
    case: Security,
    rated: Organisation | None = None,
    note: str = "",
    documents: Documents = (),
) -> None:
    """Accept security, which counts from now. `rated` is the guarantor of a parent guarantee."""
    _begin(actor, case, "accept")
    _require_unexpired(now, case.expiry_date)
    if copy := _held_copy(case):
        message = f"The same instrument is already held as {copy}, for {copy.organisation}. Reject this one."
        raise Conflict(message, code="same_instrument", rule="103.3(6)")
    if case.form != Security.Form.GUARANTEE:
        rated = None
    elif rated is None or rated == case.organisation:
        raise Refusal(
            "Choose the guarantor, adding it on the Credit page if it is new.", code="incomplete", rule="103.3(6)(1)"
        )
    else:
        require_room(now, case, rated, case.amount)
    deposits.expect(actor, now, case)
    note = f"{deposits.warning_for(case)}\n{note}".strip()
    make_move(actor, now, case, "accept", note=note, documents=documents, rated=rated)
    deposits.follow_change(actor, now, case, ZERO)
    _watch_expiry(now, case)
    meet_demands(now, case.organisation)


@transaction.atomic
def turn_down(
    *, actor: Actor, now: datetime, case: Security, move: str, note: str = "", documents: Documents = ()
) -> None:
    """Reject or withdraw a security, as `move` says. Any cash that has come for it is owed back."""
    _begin(actor, case, move)
    trusted = deposits.taken_on_trust(case)
    make_move(actor, now, case, move, note=note, documents=documents)
    deposits.follow_change(actor, now, case, trusted)


@transaction.atomic
def amend(
    *,
    actor: Actor,
    now: datetime,
    case: Security,
    new_amount: Decimal,
    new_expiry_date: date | None,
    note: str = "",
    documents: Documents = (),
) -> None:
    """Ask for a security's amount or expiry date to be changed. An amount of zero asks for its release."""
    _begin(actor, case, "amend")
    new_expiry_date = None if case.is_cash else new_expiry_date
    _require_unexpired(now, new_expiry_date)
    make_move(
        actor,
        now,
        case,
        "amend",
        note=note,
        documents=documents,
        new_amount=new_amount,
        new_expiry_date=new_expiry_date,
    )
    deposits.expect(actor, now, case)


@transaction.atomic
def allow_change(*, actor: Actor, now: datetime, case: Security, note: str = "", documents: Documents = ()) -> None:
    """Make the change that was asked for, unless it would leave the organisation short."""
    _begin(actor, case, "allow")
    amount, old_expiry = case.new_amount, case.expiry_date
    _require_unexpired(now, case.new_expiry_date)
    if case.rated and amount > case.amount:
        require_room(now, case, case.rated, amount)
    is_reduced = amount < case.amount
    deposits.expect(actor, now, case)
    trusted = deposits.taken_on_trust(case)
    if warning := deposits.warning_for(case, amount):
        note = f"{warning}\n{note}"
    note = f"From {format_money(case.amount)} to {format_money(amount)}.\n{note}"
    terms = {"amount": amount, "expiry_date": case.new_expiry_date, "dishonoured_date": None, **_NO_CHANGE}
    make_move(actor, now, case, "allow", to="held" if amount else "released", note=note, documents=documents, **terms)
    if is_reduced:
        _require_still_covered(now, case)
    deposits.follow_change(actor, now, case, trusted)
    if amount and case.expiry_date != old_expiry:
        _watch_expiry(now, case)
    meet_demands(now, case.organisation)


@transaction.atomic
def disallow_change(*, actor: Actor, now: datetime, case: Security, note: str, documents: Documents = ()) -> None:
    """Turn down the change that was asked for, and keep the old terms. Cash that came for it is owed back."""
    _begin(actor, case, "disallow")
    make_move(actor, now, case, "disallow", note=note, documents=documents, **_NO_CHANGE)
    deposits.follow_change(actor, now, case, ZERO)


@transaction.atomic
def release(*, actor: Actor, now: datetime, case: Security, note: str = "", documents: Documents = ()) -> None:
    """Release security that is not needed. A second record of a held instrument never is, as it secures nothing."""
    _begin(actor, case, "release")
    trusted = deposits.taken_on_trust(case)
    close_deadlines(now, open_deadlines(case.number).filter(key="release"))
    make_move(actor, now, case, "release", note=note, documents=documents, **_NO_CHANGE)
    if not _held_copy(case) or collateral_held(case.number):
        _require_still_covered(now, case)
    deposits.follow_change(actor, now, case, trusted)


def draw_down(actor: Actor, now: datetime, case: Security, left: Decimal, note: str, **terms: Any) -> None:
    """Leave a security with what remains after a drawing. The caller has authorised it, and holds the locks."""
    if case.state in HELD:
        to = "held" if left else "realised"
        make_move(actor, now, case, "realise", to=to, note=note, amount=left, **_NO_CHANGE, **terms)
    else:
        change(case, amount=left, **terms)
        post_message(actor=actor, now=now, case=case, note=note)


def restore(actor: Actor, now: datetime, case: Security, amount: Decimal, note: str, **terms: Any) -> None:
    """Give a security back an amount that was drawn. One that has since been released or has expired stays so."""
    change(case, amount=case.amount + amount, **terms)
    if case.state == "realised":
        change(case, state="held", closed_at=None, moved_at=now)
        _watch_expiry(now, case)
    post_message(actor=actor, now=now, case=case, note=note)
    if case.state in HELD and case.expiry_date and case.expiry_date < local_date(now):
        make_move(actor, now, case, "expire")


def _require_still_covered(now: datetime, case: Security) -> None:
    """Refuse if the organisation is left short (103.3(7)(6), (2)(2)), or has anything overdue.

    Call it after the change, which it undoes.
    """
    position = Market(local_date(now)).position(case.organisation)
    blockers = [[f"Its cover would be {format_money(position.shortfall)} short."] if position.shortfall else []]
    unpaid = OpenItem.objects.filter(organisation=case.organisation, outstanding__gt=0).order_by("id")
    overdue = [item for item in unpaid if close_of_business(item.due_date) < now]
    blockers.append([f"{format_money(item.outstanding)} is overdue on {item}." for item in overdue])
    if position.participant and case.organisation.participant.status == Participant.Status.TERMINATED:
        blockers += termination_blockers(now, case.organisation.participant)
    refuse_if_blocked(blockers, "This security is still needed.", code="still_needed", rule="103.3(7)(6)")


def _watch_expiry(now: datetime, case: Security) -> None:
    close_deadlines(now, open_deadlines(case.number).filter(key="renew"))
    if case.expiry_date:
        ahead = case.expiry_date - timedelta(days=RENEW_DAYS_AHEAD)
        due_at = close_of_business(ahead if ahead > local_date(now) else case.expiry_date)
        title = f"Renew or replace the security that expires on {case.expiry_date}"
        set_case_deadline(now, case, "renew", title=title, rule="103.3(2)(2)", side=Side.OWNER, due_at=due_at)


def look_after_securities(actor: Actor, now: datetime) -> None:
    """Record expiries, and start the 30 days of 201.1(10)(2) once a terminated participant owes nothing."""
    today, held = local_date(now), Security.objects.filter(state__in=HELD)
    for case in held.filter(expiry_date__lt=today):
        make_move(actor, now, case, "expire")
    for case in held.filter(organisation__participant__status=Participant.Status.TERMINATED):
        file = Cover(today).file(case.organisation_id)
        owes = (
            any(termination_blockers(now, case.organisation.participant))
            or file.tariff + file.construction + file.ancillary + file.other > ZERO
        )
        if not owes and not open_deadlines(case.number).filter(key="release").exists():
            due_at = close_of_business(today + timedelta(days=RELEASE_DAYS))
            set_case_deadline(
                now, case, "release", title="Release the security", rule="201.1(10)(2)", side=Side.ISO, due_at=due_at
            )
