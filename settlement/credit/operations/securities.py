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
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Conflict, Refusal
from iso_core.installation.queries import is_before_first_period
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.credit.cover import awaits_renewal, has_run_out
from settlement.credit.models import Security
from settlement.credit.operations import deposits
from settlement.credit.operations.allowances import allowing_for_drawing
from settlement.credit.operations.demands import follow_deliveries, meet_demands
from settlement.credit.operations.limits import require_room
from settlement.credit.operations.releasing import require_not_needed, require_releasable, watch_releases
from settlement.credit.rules import ratings
from settlement.credit.workflows import HELD, SECURITY, SETTLEMENT_USERS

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
    follow_deliveries(now, security.organisation)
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


def _require_no_held_copy(security: Security, advice: str) -> None:
    if copy := _held_copy(security):
        message = f"The same instrument is already held as {copy}, for {copy.organisation}. {advice}"
        raise Conflict(message, code="same_instrument", rule="103.3(6)")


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
    _require_no_held_copy(case, "Reject this one.")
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
    follow_deliveries(now, case.organisation)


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
    meet_demands(now, case.organisation)  # one whose deadline has passed is missed, whatever this change adds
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
    if new_amount and _is_renewal(case):  # the participant has done its part, however long staff take
        close_deadlines(now, open_deadlines(case.number).filter(key="renew"))
    deposits.expect(actor, now, case)
    follow_deliveries(now, case.organisation)


def _is_renewal(case: Security) -> bool:
    return case.state == "amending" and (case.new_expiry_date or date.max) > (case.expiry_date or date.max)


@transaction.atomic
def allow_change(*, actor: Actor, now: datetime, case: Security, note: str = "", documents: Documents = ()) -> None:
    """Make the change that was asked for, unless it gives up security that is still needed.

    A renewal can be accepted after the old terms have run out. It then gives up nothing, whatever its amount.
    """
    _begin(actor, case, "allow")
    amount, old_expiry = case.new_amount, case.expiry_date
    _require_unexpired(now, case.new_expiry_date)
    if case.state == "expired":
        _require_no_held_copy(case, "Amend that one.")
    if case.rated and amount > case.amount:
        require_room(now, case, case.rated, amount)
    is_shortened = (case.new_expiry_date or date.max) < (old_expiry or date.max) and not case.is_cash
    is_revived = bool(amount) and has_run_out(case, local_date(now))
    is_reduced = (amount < case.amount or is_shortened) and not is_revived
    if is_reduced:
        meet_demands(now, case.organisation)  # one whose deadline has passed is missed, and bars this
    deposits.expect(actor, now, case)
    trusted = deposits.taken_on_trust(case)
    if warning := deposits.warning_for(case, amount):
        note = f"{warning}\n{note}"
    note = f"From {format_money(case.amount)} to {format_money(amount)}.\n{note}"
    terms = {"amount": amount, "expiry_date": case.new_expiry_date, "dishonoured_date": None, **_NO_CHANGE}
    make_move(actor, now, case, "allow", to="held" if amount else "released", note=note, documents=documents, **terms)
    if is_reduced:
        require_not_needed(actor, now, case, case.expiry_date if is_shortened else None)
    deposits.follow_change(actor, now, case, trusted)
    if amount and case.expiry_date != old_expiry:
        _watch_expiry(now, case)
    meet_demands(now, case.organisation)


@transaction.atomic
def disallow_change(*, actor: Actor, now: datetime, case: Security, note: str, documents: Documents = ()) -> None:
    """Turn down the change that was asked for, and keep the old terms. Cash that came for it is owed back."""
    _begin(actor, case, "disallow")
    make_move(actor, now, case, "disallow", note=note, documents=documents, **_NO_CHANGE)
    follow_deliveries(now, case.organisation)
    deposits.follow_change(actor, now, case, ZERO)
    _expire_if_over(actor, now, case)


@transaction.atomic
def release(*, actor: Actor, now: datetime, case: Security, note: str = "", documents: Documents = ()) -> None:
    """Release security that is not needed. A second record of a held instrument never is, as it secures nothing."""
    _begin(actor, case, "release")
    meet_demands(now, case.organisation)  # one whose deadline has passed is missed, and bars this
    trusted = deposits.taken_on_trust(case)
    close_deadlines(now, open_deadlines(case.number).filter(key="release"))
    make_move(actor, now, case, "release", note=note, documents=documents, **_NO_CHANGE)
    require_releasable(actor, now, case)
    deposits.follow_change(actor, now, case, trusted)


def draw_down(actor: Actor, now: datetime, case: Security, left: Decimal, note: str, **terms: Any) -> None:
    """Leave a security with what remains after a drawing. The caller has authorised it, and holds the locks."""
    increase = case.new_amount - case.amount if case.state == "amending" and case.new_amount else ZERO
    # An increase may answer a demand, and a renewal keeps what is left in force, so each still waits for its decision.
    if increase > 0 or (_is_renewal(case) and case.new_amount == case.amount and left):
        make_move(
            actor, now, case, "realise", to="amending", note=note, amount=left, new_amount=left + increase, **terms
        )
    elif case.state in HELD:
        to = "held" if left else "realised"
        make_move(actor, now, case, "realise", to=to, note=note, amount=left, **_NO_CHANGE, **terms)
    else:
        change(case, amount=left, **terms)
        post_message(actor=actor, now=now, case=case, note=note)


def count_as_drawn(actor: Actor, now: datetime, case: Security, amount: Decimal, note: str, **terms: Any) -> None:
    """Take off a security an amount that its issuer has already paid, and allow for that in outstanding demands."""
    with allowing_for_drawing(now, case):
        draw_down(actor, now, case, case.amount - amount, note, **terms)


def restore(actor: Actor, now: datetime, case: Security, amount: Decimal, note: str, **terms: Any) -> None:
    """Give a security back an amount that was drawn. One that has since been released or has expired stays so."""
    change(case, amount=case.amount + amount, **terms)
    if case.state == "realised":
        change(case, state="held", closed_at=None, moved_at=now)
        _watch_expiry(now, case)
    post_message(actor=actor, now=now, case=case, note=note)
    _expire_if_over(actor, now, case)


def _watch_expiry(now: datetime, case: Security) -> None:
    close_deadlines(now, open_deadlines(case.number).filter(key="renew"))
    if case.expiry_date:
        ahead = case.expiry_date - timedelta(days=RENEW_DAYS_AHEAD)
        due_at = close_of_business(ahead if ahead > local_date(now) else case.expiry_date)
        title = f"Renew or replace the security that expires on {case.expiry_date}"
        set_case_deadline(now, case, "renew", title=title, rule="103.3(2)(2)", side=Side.OWNER, due_at=due_at)


def _expire_if_over(actor: Actor, now: datetime, case: Security) -> None:
    """Record that a security has run out, unless staff have still to decide its renewal."""
    today = local_date(now)
    if case.state in HELD and has_run_out(case, today) and not awaits_renewal(case, today):
        make_move(actor, now, case, "expire", **_NO_CHANGE)


def look_after_securities(actor: Actor, now: datetime) -> None:
    """Record expiries, and keep the deadlines for renewing security and for releasing leavers'."""
    for case in Security.objects.filter(state__in=HELD, expiry_date__lt=local_date(now)):
        _expire_if_over(actor, now, case)
    # One that was loaded has had no deadline yet, and one whose renewal came to nothing needs another.
    watched = Deadline.objects.filter(key="renew", closed_at=None).values("subject")
    unwatched = Security.objects.filter(state="held", expiry_date__gte=local_date(now)).exclude(number__in=watched)
    if unwatched and not is_before_first_period(now):
        for case in unwatched:
            _watch_expiry(now, case)
    watch_releases(now)
