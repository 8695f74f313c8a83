"""Recording security and limits that the ISO already has. Nobody is told, as nothing changes for anybody.

The caller has authorised it, and holds the locks on credit and the ledger.
"""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, record
from iso_core.cases.models import Case, Event
from iso_core.cases.operations import bring_in_case
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Conflict
from settlement.credit.collateral import collateral_postings
from settlement.credit.models import CreditLimit, Deposit, OpeningCover, Security, SecurityDemand
from settlement.credit.operations.demands import meet_demands
from settlement.credit.operations.shortfalls import follow_every_proposal
from settlement.credit.workflows import LIMIT, OUTSTANDING, SECURITY
from settlement.ledger.bringing_forward import opening_day
from settlement.ledger.journals import Entry, post
from settlement.ledger.models import Account, subaccount


class Held(NamedTuple):
    """An organisation's security or limit, whose `terms` are not yet stored. It may rest on somebody's rating."""

    organisation: Organisation
    terms: OpeningCover
    rated: Organisation | None = None


def take_over(actor: Actor, now: datetime, held: Sequence[Held]) -> None:
    """Open a case that is already in force for each, and post any cash against the opening account."""
    cases = [_new_case(each) for each in held]
    for each, case in zip(held, cases, strict=True):
        case.opened_at = case.moved_at = now
        bring_in_case(actor, now, SECURITY if each.terms.form else LIMIT, case, "")
        each.terms.case = case
    OpeningCover.objects.bulk_create(each.terms for each in held)
    if cash := [case for case in cases if isinstance(case, Security) and case.is_cash]:
        Deposit.objects.bulk_create(Deposit(case_id=case.pk) for case in cash)
        day = opening_day(now)
        post(now, *(_entry(day, case, case.amount, "Cash collateral brought forward") for case in cash))


def take_out(actor: Actor, now: datetime, row: OpeningCover, reason: str, *, even_if_ended: bool = False) -> None:
    """Close the case of a mistaken row, and undo its cash. One that has been acted on since is refused.

    `even_if_ended` lets go of a limit that has ended, perhaps by a mistaken status, so that it can be loaded again.
    """
    case = row.case
    case.refresh_from_db()
    last = case.events.exclude(move__in=("", "open", "expire")).last()
    if last and not (even_if_ended and case.state == "ended"):
        message = f"{case} of {case.organisation.with_id} has been acted on since it was loaded: “{last.title}”."
        raise Conflict(f"{message} Change it on its own page.", code="acted_on")
    move, state = ("withdraw", "withdrawn") if row.form else ("end", "ended")
    change(case, state=state, moved_at=now, closed_at=now)
    title = "Taken out of the opening data"
    Event.objects.create(case=case, at=now, actor_name=actor.name, user=actor.user, move=move, title=title)
    record(actor, now, "security.withdraw" if row.form else "limit.end", f"{case}: {title}: {reason}", case)
    close_deadlines(now, open_deadlines(case.number), cancel=True)
    if posting := collateral_postings().filter(subaccount=case.number).order_by("id").first():
        post(now, _entry(posting.journal.date, case, -row.amount, "Cash collateral taken out of the opening data"))
    OpeningCover.objects.filter(pk=row.pk).delete()


def follow_cover(now: datetime) -> None:
    """Meet the demands, and drop the proposals, that the cover now answers."""
    demanded = SecurityDemand.objects.filter(state__in=OUTSTANDING).values("organisation")
    for organisation in Organisation.objects.filter(pk__in=demanded).order_by("pk"):
        meet_demands(now, organisation)
    follow_every_proposal(now)


def _new_case(held: Held) -> Security | CreditLimit:
    terms = held.terms
    shared = {"organisation": held.organisation, "amount": terms.amount, "rated": held.rated}
    if not terms.form:
        title = "Unsecured credit limit"
        return CreditLimit(state="granted", title=title, requested=terms.amount, guarantor_name=terms.issuer, **shared)
    own = ("form", "reference", "issuer", "issuer_agency", "issuer_rating", "expiry_date")
    title = Security.Form(terms.form).label + (f" from {terms.issuer}" if terms.issuer else "")
    return Security(state="held", title=title, **shared, **{name: getattr(terms, name) for name in own})


def _entry(day: date, case: Case, amount: Decimal, description: str) -> Entry:
    """Return a journal for cash. It leaves Bank alone, because the bank's opening funds already include that cash."""
    amounts = {Account.OPENING: amount, subaccount(Account.COLLATERAL, case.number): -amount}
    return Entry(day, case.number, description, case.organisation, amounts)
