"""Recalculating positions, and what staff record about an organisation's credit."""

import logging
from datetime import datetime
from decimal import Decimal
from typing import TypedDict, Unpack

from django.db import transaction
from django.db.models import QuerySet, Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Refusal, require_reason
from iso_core.intervals import local_date
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from settlement.credit.cover import Cover
from settlement.credit.models import CreditFile, DailyPosition, Rating, Security, SecurityDemand
from settlement.credit.operations.demands import follow_prepayments, meet_demands, reopen_demands
from settlement.credit.operations.deposits import look_after_deposits
from settlement.credit.operations.securities import look_after_securities
from settlement.credit.operations.shortfalls import CREDIT_CHECK, drop_early_proposals, propose_demands
from settlement.credit.positions import Market
from settlement.credit.prepayments import followed_prepayments
from settlement.credit.rules.ratings import rating_named
from settlement.credit.workflows import CREDIT_STAFF, ENDED_IN_DEFAULT, OUTSTANDING, SETTLEMENT_USERS
from settlement.ledger.hooks import Changes
from settlement.ledger.models import Account, Payment

logger = logging.getLogger(__name__)


def _under(demands: QuerySet[SecurityDemand]) -> QuerySet[Organisation]:
    """Return the organisations on which some demands were made."""
    return Organisation.objects.filter(pk__in=demands.values("organisation")).order_by("pk")


@transaction.atomic
def follow_receipts(*, now: datetime) -> None:
    """Bring deposits, and demands for prepayment, into line with the ledger."""
    lock("credit")
    drop_early_proposals(now)
    look_after_deposits(CREDIT_CHECK, now)
    for organisation in _under(followed_prepayments()):
        follow_prepayments(now, organisation)


def follow_changes(now: datetime, changes: Changes) -> None:
    """Bring demands into line with the receipts that an operation has just posted or corrected."""
    cash = changes.postings.filter(account=Account.COLLATERAL, journal__payment__kind__in=Payment.RECEIPTS)
    lessened = [number for number, net in cash.values_list("subaccount").annotate(Sum("amount")) if net > 0]
    for security in Security.objects.filter(number__in=lessened).order_by("id"):
        reopen_demands(now, security)
    unmet = SecurityDemand.objects.filter(state__in=(*OUTSTANDING, *ENDED_IN_DEFAULT))
    for organisation in _under(unmet.filter(organisation__in=cash.values("organisation"))):
        meet_demands(now, organisation)
    touched = changes.postings.values("organisation")
    prepayments = SecurityDemand.objects.filter(is_prepayment=True, organisation__in=touched)
    for organisation in _under(prepayments):
        follow_prepayments(now, organisation)


@transaction.atomic
def recalculate(*, now: datetime) -> None:
    """Keep today's position for everyone, and propose a demand for each shortfall that no renewal would cure."""
    follow_receipts(now=now)  # which takes the lock on credit
    look_after_securities(CREDIT_CHECK, now)
    for organisation in _under(SecurityDemand.objects.filter(state__in=OUTSTANDING)):
        meet_demands(now, organisation)
    today = local_date(now)
    try:
        positions = Market(today).positions()
    except Refusal as refusal:  # the Credit page tells staff the same
        logger.warning("Credit positions were not recalculated: %s", refusal)
        return
    DailyPosition.objects.bulk_create(
        [
            DailyPosition(organisation=each.organisation, date=today, obligation=each.obligation, cover=each.cover)
            for each in positions
        ],
        update_conflicts=True,
        unique_fields=["organisation", "date"],
        update_fields=["obligation", "cover"],
    )
    propose_demands(now, [each.giving_time_to_renew() for each in positions])


@transaction.atomic
def set_rating(*, actor: Actor, now: datetime, organisation: Organisation, agency: str, rating: str) -> None:
    """Record an agency's rating of an organisation, and recalculate every position."""
    actor.require(*CREDIT_STAFF)
    try:
        stored = Rating(organisation=organisation, agency=agency, rating=rating_named(agency, rating), recorded_at=now)
    except ValueError as error:
        raise Refusal(f"'{rating}' cannot be used: {error}.", code="bad_rating") from error
    lock("credit")
    before = Cover(local_date(now))
    stored.save()
    record(actor, now, "rating.set", f"{organisation} is rated {stored}", stored, organisation)
    _tell_of_reductions(now, before)
    recalculate(now=now)


@transaction.atomic
def add_guarantor(*, actor: Actor, now: datetime, name: str) -> Organisation:
    """Add an organisation with no users, on whose rating others' credit can rest."""
    actor.require(*CREDIT_STAFF)
    guarantor = Organisation.objects.create(name=name)
    CreditFile.objects.create(organisation=guarantor, is_guarantor=True)
    record(actor, now, "guarantor.added", f"Added the guarantor {name}", guarantor)
    return guarantor


class _Figures(TypedDict, total=False):
    is_guarantor: bool
    group: str
    proxy_limit: Decimal | None
    reduced_limit: Decimal | None
    volume_mwh: Decimal | None
    price: Decimal | None
    tariff: Decimal
    construction: Decimal
    ancillary: Decimal
    other: Decimal


@transaction.atomic
def update_file(
    *, actor: Actor, now: datetime, organisation: Organisation, reason: str, **figures: Unpack[_Figures]
) -> None:
    """Set any of a `CreditFile`'s figures."""
    actor.require(*CREDIT_STAFF)
    require_reason(reason)
    lock("credit")
    before = Cover(local_date(now))
    file, _ = CreditFile.objects.get_or_create(organisation=organisation)
    changes = change(file, reason=reason, **figures)
    cover = Cover(local_date(now))
    family = cover.with_affiliates(organisation.pk)
    if (
        len({each.rated_id for each in cover.cases if each.rated_id and {each.rated_id, each.organisation_id} & family})
        > 1
    ):
        message = "That group would have limits resting on two ratings. End one of them first."
        raise Refusal(message, code="second_limit", rule="103.3(5)(4)")
    record(
        actor,
        now,
        "credit_file.changed",
        f"Changed the credit file of {organisation}: {reason}",
        file,
        organisation,
        changes,
    )
    _tell_of_reductions(now, before)
    recalculate(now=now)


def _tell_of_reductions(now: datetime, before: Cover) -> None:
    """Give written notice of each limit or guarantee that now counts for less (103.3(6)(8) and (7)(2))."""
    was = {each.case.pk: each.amount for counted in before.counted.values() for each in counted}
    for counted in Cover(local_date(now)).counted.values():
        for each in counted:
            if each.amount < was.get(each.case.pk, each.amount):
                case = each.case
                subject = f"{case} now counts for {format_money(each.amount)}"
                body = f"The credit of {case.rated} has been reassessed. It counted for {format_money(was[case.pk])}."
                notify(
                    now,
                    Message(
                        "credit.reduced",
                        subject,
                        case.organisation,
                        SETTLEMENT_USERS,
                        body,
                        case.get_absolute_url(),
                        case.number,
                    ),
                )
