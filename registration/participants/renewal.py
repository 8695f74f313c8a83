"""The yearly renewal of registrations (201.1(12))."""

from collections import Counter
from collections.abc import Collection
from datetime import date, datetime, time

from django.db import transaction
from django.db.models import F, Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Token
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.installation.queries import first_period
from iso_core.intervals import ONE_DAY, at_local, local_date
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from iso_core.rates.catalogue import CERTIFICATE_FEE, PARTICIPATION_FEE
from iso_core.rates.queries import rate_on
from registration.participants.models import Holding, OpeningStatus, Participant, Renewal
from registration.participants.queries import held_between


@transaction.atomic
def renew_registrations(*, now: datetime, year: int) -> None:
    """Renew everyone who was registered as the year began, unless that is done."""
    lock("renewals")
    if renewed := _renew(year, Participant.objects.all()):
        notify(now, *map(_announcement, renewed))
        record(
            Actor.system("Renewal"), now, "registrations.renewed", f"Renewed {len(renewed):,} registrations for {year}"
        )


def renew_in_january(*, now: datetime) -> None:
    """Renew this year's registrations, if it is January. Drafting December's statements also does it."""
    if local_date(now).month == 1:
        renew_registrations(now=now, year=local_date(now).year)


def follow_last_day(actor: Actor, now: datetime, participant: Participant, years: range) -> list[int]:
    """Cancel or make a leaver's renewals as its last day requires, and return which of the years changed."""
    changed = []
    for year in years:
        lock("statements")  # December's must not be drafted meanwhile
        lock("renewals")
        if participant.last_date and participant.last_date.year < year:
            if not participant.renewals.filter(year=year).delete()[0]:
                continue
            what = f"{participant}'s renewal for {year} is cancelled"
            body = f"Your last day is {participant.last_date}. If {year}'s fees have been billed, they are credited."
            message = Message("registration.renewal_cancelled", what, participant.organisation, [Role.SETTLEMENT], body)
        elif _renew(year, Participant.objects.filter(pk=participant.pk)):
            what = f"{participant} is renewed for {year}"
            body = f"Your last day is {participant.last_date}, so the fees for {year} are due."
            message = Message("registration.renewed", what, participant.organisation, body=body)
        else:
            continue
        notify(now, message)
        record(actor, now, "participant.changed", what, participant, participant.organisation)
        changed.append(year)
    return changed


def keep_last_renewal(participant: Participant) -> None:
    """Make any renewal that is outstanding from a registration that has ended, before a new one replaces its dates."""
    if participant.pk and participant.last_date:
        lock("renewals")
        _renew(participant.last_date.year, Participant.objects.filter(pk=participant.pk))


def drop_undue_renewals(participant_ids: Collection[int]) -> None:
    """Cancel those of some participants' renewals that their dates no longer call for. None may have been billed."""
    lock("renewals")
    made = Renewal.objects.filter(participant__in=participant_ids)
    for year in set(made.values_list("year", flat=True)):
        made.filter(year=year).exclude(participant__in=_registered_as_year_began(year)).delete()


def _registered_as_year_began(year: int) -> QuerySet[Participant]:
    """Return the participants that were registered as a year began, by their dates or else by their opening data."""
    first_day = date(year, 1, 1)
    eve = first_day - ONE_DAY
    # An asset list has long-gone companies with their retired assets, and says nothing else of their registration.
    in_use = Holding.objects.filter(held_between(eve, eve)).exclude(status=Holding.Status.RETIRED)
    standing = OpeningStatus.objects.exclude(status=Participant.Status.TERMINATED, last_date=None)
    is_known = Q(pk__in=in_use.values("participant")) | Q(pk__in=standing.values("participant"))
    registered = Q(registered_date__lt=first_day) | Q(is_known, registered_date=None)
    gone = OpeningStatus.objects.filter(
        status=Participant.Status.TERMINATED, last_date=None, participant__status=Participant.Status.TERMINATED
    )
    # Nobody knows when these left, unless they have registered here since.
    gone = gone.filter(Q(participant__registered_date=None) | Q(participant__registered_date=F("registered_date")))
    found = Participant.objects.filter(registered).exclude(last_date__lt=first_day)
    return found.exclude(pk__in=gone.values("participant"))


def _renew(year: int, among: QuerySet[Participant]) -> list[Renewal]:
    first_day = date(year, 1, 1)
    if (first := first_period()) and first.first_date >= first_day:
        return []  # the system that billed December billed these fees too
    midnight = at_local(first_day, time())
    staying = among.filter(pk__in=_registered_as_year_began(year)).exclude(renewals__year=year)
    live = Token.objects.filter(created_at__lt=midnight, expires_at__gt=midnight).exclude(revoked_at__lt=midnight)
    tokens = Counter(live.values_list("organisation", flat=True))
    fee, certificate_fee = rate_on(PARTICIPATION_FEE, first_day), rate_on(CERTIFICATE_FEE, first_day)
    return Renewal.objects.bulk_create(
        Renewal(
            participant=each,
            year=year,
            participation_fee=fee,
            certificates=tokens[each.organisation_id],
            certificate_fee=certificate_fee,
        )
        for each in staying.select_related("organisation")
    )


def _announcement(renewal: Renewal) -> Message:
    subject, fee = f"Your registration is renewed for {renewal.year}", format_money(renewal.participation_fee)
    body = f"The participation fee of {fee}, and any certificate fees, are on December's statement."
    return Message("registration.renewed", subject, renewal.participant.organisation, body=body)
