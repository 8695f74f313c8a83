"""Charges from today's data, for pages. What needs every point is remembered, and nothing is billed from it."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from iso_core.accounts.models import Organisation
from iso_core.business_days.models import DayOverride
from iso_core.intervals import Period
from iso_core.remembering import Rows, remembered
from markets.reserves.models import Requirement
from registration.participants.models import Participant
from settlement.claims.ancillary import ancillary_claims
from settlement.runs.inputs import basis_rows
from settlement.statements.models import Advance, Issue, Kind, PendingItem
from settlement.tariff import models
from settlement.tariff.drafting import draft_tariff
from settlement.tariff.inputs import pinned_inputs, with_history, without_history
from settlement.tariff.queries import meters
from settlement.tariff.register import Register
from settlement.tariff.rules.billing import Bill, System, calculate, system_of
from settlement.tariff.rules.terms import Inputs


def service_rows() -> list[Rows]:
    """All that a `Register` reads."""
    whole = (models.Service, models.Arrangement, models.Qualification, Participant, Organisation)
    return [
        *(model.objects.all() for model in whole),
        models.DemandWaiver.objects.filter(state="granted"),
        models.DosTransaction.objects.filter(state="approved"),
    ]


def input_rows(first: Period, last: Period) -> list[Rows]:
    """All that the inputs of some months are read from. Readings are only ever added, so the newest stands for all."""
    hours = range(first.hours.start, last.hours.stop)
    return [
        *service_rows(),
        *basis_rows(hours),
        ancillary_claims(hours),
        models.PointSeries.objects.filter(pk__in=models.PointSeries.objects.order_by("-id").values("id")[:1]),
        models.HourCost.objects.filter(hour__gte=hours.start, hour__lt=hours.stop),
        Requirement.objects.filter(date__range=(first.first_date, last.last_date)),
    ]


class Part(NamedTuple):
    """The inputs of some of a month's services, with what they need to know of the rest."""

    period: Period
    inputs: Inputs
    system: System

    def only(self, point: str, customer: int | None) -> "Part":
        services = [each for each in self.inputs.services if each.is_for(point, customer)]
        return self._replace(inputs=replace(self.inputs, services=services))

    def bills(self, rates: dict[str, str] | None = None) -> list[Bill]:
        inputs = self.inputs if rates is None else replace(self.inputs, rates=rates)
        points = {point for each in inputs.services for point in each.meters}
        return calculate(inputs, meters(self.period, points, inputs.readings_through), self.system)


def _whole(period: Period, inputs: Inputs) -> Part:
    return Part(period, inputs, system_of(inputs, meters(period, through=inputs.readings_through)))


def current_part(period: Period, point: str = "", customer: int | None = None) -> Part:
    def read() -> tuple[Register, Part]:
        register = Register()
        return register, _whole(period, without_history(period, register))

    register, whole = remembered(("tariff month", period), input_rows(period, period), read)
    part = whole.only(point, customer)
    points = {each.point for each in part.inputs.services}
    return part._replace(inputs=with_history(period, register.only(points), part.inputs))


def pinned_part(run_id: int, point: str, customer: int | None) -> Part:
    sources = [models.TariffRun.objects.filter(pk=run_id)]
    return remembered(("tariff run", run_id), sources, lambda: _whole(*pinned_inputs(run_id))).only(point, customer)


class DraftTotal(NamedTuple):
    participant_code: str
    name: str
    is_estimated: bool
    subtotal: Decimal
    total: Decimal


def draft_totals(period: Period, today: date) -> tuple[list[DraftTotal], str]:
    """With the drafts' digest. They take seconds to draft, so every process shares them, and a worker keeps them up."""

    def draft() -> tuple[list[DraftTotal], str]:
        drafted = draft_tariff(period, today)
        figures = attrgetter(*DraftTotal._fields)
        return [DraftTotal(*figures(each.statement)) for each in drafted.drafts], drafted.digest

    asked = models.Recalculation.objects.filter(is_done=False)
    sources = [
        *input_rows(min([period.shifted(-4), *asked.values_list("period", flat=True)]), period),
        asked,
        Issue.objects.filter(kind=Kind.TARIFF),
        PendingItem.objects.filter(statement=None),
        Advance.objects.all(),
        DayOverride.objects.all(),
    ]
    return remembered(("tariff drafts", period, today), sources, draft, is_shared=True)
