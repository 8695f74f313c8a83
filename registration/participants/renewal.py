"""The yearly renewal of registrations (201.1(12))."""

from collections import Counter
from datetime import date, datetime, time

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Token
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.intervals import ONE_DAY, at_local, local_date
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from iso_core.rates.catalogue import CERTIFICATE_FEE, PARTICIPATION_FEE
from iso_core.rates.queries import rate_on
from registration.participants.models import Holding, Participant, Renewal
from registration.participants.queries import held_between


@transaction.atomic
def renew_registrations(*, now: datetime, year: int) -> None:
    """Renew everyone who was registered as the year began, unless that is done."""
    lock("renewals")
    first_day = date(year, 1, 1)
    midnight, eve = at_local(first_day, time()), first_day - ONE_DAY
    # Opening data lists long-gone companies with their retired assets, and says nothing else of their registration.
    in_use = Holding.objects.filter(held_between(eve, eve)).exclude(status=Holding.Status.RETIRED)
    registered = Q(registered_date__lt=first_day) | Q(registered_date=None, pk__in=in_use.values("participant"))
    staying = Participant.objects.filter(registered).exclude(last_date__lt=first_day).exclude(renewals__year=year)
    live = Token.objects.filter(created_at__lt=midnight, expires_at__gt=midnight).exclude(revoked_at__lt=midnight)
    tokens = Counter(live.values_list("organisation", flat=True))
    fee, certificate_fee = rate_on(PARTICIPATION_FEE, first_day), rate_on(CERTIFICATE_FEE, first_day)
    renewed = Renewal.objects.bulk_create(
        Renewal(
            participant=each,
            year=year,
            participation_fee=fee,
            certificates=tokens[each.organisation_id],
            certificate_fee=certificate_fee,
        )
        for each in staying.select_related("organisation")
    )
    if renewed:
        subject = f"Your registration is renewed for {year}"
        body = f"The participation fee of {format_money(fee)}, and any certificate fees, are on December's statement."
        notify(
            now,
            *(Message("registration.renewed", subject, each.participant.organisation, body=body) for each in renewed),
        )
        record(
            Actor.system("Renewal"), now, "registrations.renewed", f"Renewed {len(renewed):,} registrations for {year}"
        )


def renew_in_january(*, now: datetime) -> None:
    if local_date(now).month == 1:
        renew_registrations(now=now, year=local_date(now).year)
