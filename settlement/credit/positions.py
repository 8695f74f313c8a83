"""Obligations against cover (103.3(2) and (3)). Callers decide whose position the actor may see."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.models import Organisation
from iso_core.intervals import ONE_DAY, Period, hours_between
from iso_core.money import ZERO, round_cents, round_to
from iso_core.rates.queries import rate_on
from markets.prices.queries import pool_prices
from registration.participants.models import Participant
from settlement.credit.cover import Counted, remembered_cover
from settlement.credit.holders import Transfer
from settlement.credit.models import CreditFile, CreditLimit, Security
from settlement.credit.rates import MINIMUM_OBLIGATION
from settlement.credit.rules.amounts import PRICE_DAYS, pool_obligation
from settlement.credit.rules.ratings import governing
from settlement.credit.volumes import Volumes
from settlement.nsi.models import Instruction
from settlement.tariff.estimates import two_months_of_charges


@dataclass(frozen=True)
class Position:
    """`volume_basis` is readings, estimate (a newcomer's own) or staff."""

    organisation: Organisation
    participant: str
    as_of: date
    periods: list[Period]
    volume_basis: str
    metered_mwh: Decimal
    bought_mwh: Decimal
    net_mwh: Decimal
    forward_mwh: Decimal
    price: Decimal | None
    pool_obligation: Decimal
    forward_obligation: Decimal
    minimum: Decimal
    tariff: Decimal
    file: CreditFile
    ratings: dict[str, str]
    rating_limit: Decimal
    counted: list[Counted]
    taken_over_mwh: Decimal = ZERO  # what a newcomer has on top of its estimate
    renewing: Sequence[Security] = ()  # they have run out, and a renewal that was sent in time waits for staff

    def get_absolute_url(self) -> str:
        return reverse("credit:position", args=[self.organisation.reference])

    @property
    def rating(self) -> str:
        return governing(self.ratings)

    @property
    def other_obligations(self) -> Decimal:
        return ZERO + self.tariff + self.file.construction + self.file.ancillary + self.file.other

    @cached_property
    def obligation(self) -> Decimal:
        return max(max(self.pool_obligation, self.forward_obligation) + self.other_obligations, self.minimum)

    @property
    def unsecured_limit(self) -> Decimal:
        return sum((each.amount for each in self.counted if isinstance(each.case, CreditLimit)), ZERO)

    @property
    def limit_granted(self) -> Decimal:
        """The unsecured limit as it was granted, whether or not the rating still bears it."""
        return sum((each.case.amount for each in self.counted if isinstance(each.case, CreditLimit)), ZERO)

    @cached_property
    def cover(self) -> Decimal:
        return sum((each.amount for each in self.counted), ZERO)

    @property
    def security_held(self) -> Decimal:
        return self.cover - self.unsecured_limit

    @property
    def security_required(self) -> Decimal:
        """The obligations less the unsecured limit (103.3(2)(1))."""
        return max(self.obligation - self.unsecured_limit, ZERO)

    @property
    def headroom(self) -> Decimal:
        return self.cover - self.obligation

    @property
    def shortfall(self) -> Decimal:
        return max(ZERO - self.headroom, ZERO)

    def giving_time_to_renew(self) -> "Position":
        """Return the position with its waiting renewals counted, if they would make up the whole shortfall."""
        renewals = [Counted(each, each.new_amount) for each in self.renewing]
        renewed = replace(self, counted=[*self.counted, *renewals])
        return self if renewed.shortfall else renewed


def estimated_price(day: date) -> Fraction | None:
    """Return the unrounded mean of the pool prices in the 30 days before."""
    prices = pool_prices(hours_between(day - timedelta(days=PRICE_DAYS), day - ONE_DAY))
    return Fraction(sum(prices.values()), 100 * len(prices)) if prices else None


class Market:
    """Everyone's position on a day. `price` stresses them all, and `changed` instructions try a what-if."""

    def __init__(
        self,
        day: date,
        price: Decimal | None = None,
        changed: Sequence[Instruction] = (),
        volumes: Volumes | None = None,
    ) -> None:
        self.day, self.stress = day, price
        self.cover, self.volumes = remembered_cover(day), volumes or Volumes(day)
        self.bought_ahead = self.volumes.bought_ahead(changed)
        self.price = estimated_price(day)
        self.tariff = two_months_of_charges(day, round_cents(self.price or 0))
        self.minimum = round_cents(rate_on(MINIMUM_OBLIGATION, day))

    def with_changed(self, changed: Sequence[Instruction]) -> "Market":
        """Return the same market, if some instructions were as given."""
        market = copy(self)
        market.bought_ahead = self.volumes.bought_ahead(changed)
        return market

    def on(self, day: date, transfer: Transfer | None = None) -> "Market":
        """Return the market with a later day's holders and cover, and any transfer made. All else is as it is today."""
        market = copy(self)
        market.day, market.cover, market.volumes = day, remembered_cover(day), self.volumes.on(day, transfer)
        market.bought_ahead = market.volumes.bought_ahead()
        return market

    def positions(self) -> list[Position]:
        """Return the position of every participant, and of anyone else with obligations or cover."""
        others = {
            *self.cover.counted,
            *self.tariff,
            *(pk for pk, file in self.cover.files.items() if not file.is_guarantor),
        }
        rows = Organisation.objects.filter(Q(participant__isnull=False) | Q(pk__in=others)).select_related(
            "participant"
        )
        return [self.position(organisation) for organisation in rows.order_by("participant__code", "name")]

    def position(self, organisation: Organisation, applying_with: Decimal | None = None) -> Position:
        """Return an organisation's position. `applying_with` is an applicant's estimate, in MWh."""
        participant: Participant | None = getattr(organisation, "participant", None)
        file, pk, periods = self.cover.file(organisation.pk), participant.pk if participant else 0, self.volumes.periods
        metered, bought, basis = self.volumes.metered[pk], self.volumes.bought[pk], "readings"
        ahead, taken_over, estimate = self.volumes.metered_ahead[pk], ZERO, applying_with
        if estimate is None and participant and participant.registered_date:
            is_new = len(periods) < 2 or participant.registered_date > periods[0].first_date
            estimate = participant.estimate_mwh if is_new else None
        if estimate is not None:
            taken_over, ahead = self.volumes.taken_over[pk], estimate + self.volumes.taken_over_ahead[pk]
            metered, bought, basis = estimate + taken_over, ZERO, "estimate"
        net, forward = metered - bought, ahead - self.bought_ahead[pk]
        if file.volume_mwh is not None:
            net, forward, basis = file.volume_mwh, file.volume_mwh + forward - net, "staff"
        is_in_pool = applying_with is not None or bool(
            participant and participant.status != Participant.Status.TERMINATED
        )
        if not is_in_pool:
            net = forward = ZERO
        given = file.price if self.stress is None else self.stress
        price = self.price if given is None else Fraction(given)
        return Position(
            organisation=organisation,
            participant=participant.code if participant else "",
            as_of=self.day,
            periods=periods,
            volume_basis=basis,
            metered_mwh=round_to(metered, 4),
            bought_mwh=round_to(bought, 4),
            net_mwh=round_to(net, 4),
            forward_mwh=round_to(forward, 4),
            price=None if price is None else round_to(price, 6),
            pool_obligation=pool_obligation(net, price),
            forward_obligation=pool_obligation(forward, price),
            minimum=self.minimum if is_in_pool else ZERO,
            tariff=file.tariff or self.tariff.get(organisation.pk, ZERO),
            file=file,
            ratings=self.cover.ratings[organisation.pk],
            rating_limit=self.cover.rating_limit(organisation.pk),
            counted=self.cover.counted.get(organisation.pk, []),
            taken_over_mwh=taken_over,
            renewing=self.cover.renewing.get(organisation.pk, ()),
        )
