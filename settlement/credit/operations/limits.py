"""Unsecured credit (103.3(4) and (5))."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.cases.queries import last_mover
from iso_core.db import lock
from iso_core.errors import Forbidden, Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.credit.cover import Cover
from settlement.credit.models import CreditLimit, Security
from settlement.credit.operations.demands import meet_demands
from settlement.credit.workflows import LIMIT, SETTLEMENT_USERS


def require_room(now: datetime, case: CreditLimit | Security, rated: Organisation, amount: Decimal) -> None:
    """Refuse to rest `amount` on a rating that cannot bear it. The caller holds the credit lock.

    Limits and parent guarantees draw on the same ceiling, so that no rating is counted twice.
    """
    cover = Cover(local_date(now))
    replaced = [
        each
        for each in cover.cases
        if type(each) is type(case) is CreditLimit and each.organisation_id == case.organisation_id
    ]
    others = [each for each in cover.cases if each.rated_id and each.pk != case.pk and each not in replaced]
    family = cover.with_affiliates(case.organisation_id, rated.pk)
    for each in others:
        if each.rated_id != rated.pk and {each.organisation_id, each.rated_id} & family:
            message = f"This group's one limit already rests on {each.rated}, under {each}. Allocate from that."
            raise Refusal(message, code="second_limit", rule="103.3(5)(4)")
    ceiling, used = cover.ceiling(rated.pk), sum((each.amount for each in others if each.rated_id == rated.pk), ZERO)
    if used + amount > ceiling:
        message = f"At most {format_money(ceiling)} can rest on {rated}, and {format_money(used)} already does."
        raise Refusal(message, code="over_limit", rule="103.3(5)(5)")


@transaction.atomic
def request_limit(
    *,
    actor: Actor,
    now: datetime,
    requested: Decimal,
    guarantor_name: str = "",
    note: str = "",
    documents: Documents = (),
) -> CreditLimit:
    """Open a case that asks for an unsecured credit limit."""
    actor.require(*SETTLEMENT_USERS)
    request = CreditLimit(
        organisation=actor.organisation,
        title="Unsecured credit limit",
        requested=requested,
        guarantor_name=guarantor_name,
    )
    return open_case(actor, now, LIMIT, request, note=note, documents=documents)


@transaction.atomic
def recommend(
    *,
    actor: Actor,
    now: datetime,
    case: CreditLimit,
    amount: Decimal,
    rated: Organisation | None = None,
    note: str = "",
    documents: Documents = (),
) -> None:
    """Recommend a limit. `rated` is the guarantor or affiliate whose rating it rests on, if not the requester."""
    lock("credit")
    make_move(
        actor, now, case, "recommend", note=note, documents=documents, amount=amount, rated=rated or case.organisation
    )
    require_room(now, case, rated or case.organisation, amount)


@transaction.atomic
def grant(*, actor: Actor, now: datetime, case: CreditLimit, note: str = "", documents: Documents = ()) -> None:
    """Approve a limit that somebody else recommended, in place of any that the organisation has."""
    lock("credit")
    begin_move(actor, case, "grant")
    if actor.user is None or actor.is_one_of(last_mover(case, "recommend")):
        raise Forbidden("A limit is approved by someone other than the person who recommended it.")
    require_room(now, case, case.rated or case.organisation, case.amount)
    end_limits(actor, now, case.organisation, f"{case} takes its place.")
    make_move(actor, now, case, "grant", note=note, documents=documents)
    meet_demands(now, case.organisation)


@transaction.atomic
def reduce(
    *, actor: Actor, now: datetime, case: CreditLimit, amount: Decimal, note: str, documents: Documents = ()
) -> None:
    """Lower a limit (103.3(7)(2)). Reducing it to nothing ends it."""
    lock("credit")
    begin_move(actor, case, "reduce")
    if amount >= case.amount:
        raise Refusal(f"The limit is {format_money(case.amount)}. Raising it takes a new request.", code="not_lower")
    note = f"From {format_money(case.amount)} to {format_money(amount)}.\n{note}"
    make_move(
        actor, now, case, "reduce", to="granted" if amount else "ended", note=note, documents=documents, amount=amount
    )


def end_limits(actor: Actor, now: datetime, organisation: Organisation, note: str) -> None:
    """End any unsecured credit that an organisation has."""
    for case in CreditLimit.objects.filter(organisation=organisation, state="granted"):
        make_move(actor, now, case, "end", note=note)
