"""Who had a hand in a month's statements of account. Nobody prepares them, so it is whoever entered their inputs."""

from django.db.models import CharField, Q, QuerySet
from django.db.models.functions import Cast

from iso_core.accounts.models import User
from iso_core.audit.models import AuditEntry
from iso_core.cases.models import Event
from iso_core.intervals import Period, start_of
from iso_core.loads.models import Load
from iso_core.rates.models import Rate
from iso_core.remembering import Rows
from settlement.statements.models import Issue, Kind
from settlement.tariff.models import Arrangement, Recalculation, Service
from settlement.tariff.rules.schedule import TARIFF_RATES
from settlement.tariff.workflows import CAPACITY_CHANGE, DEMAND_WAIVER, QUALIFICATION, TRANSACTION

_LOADS = ("services", "point-readings", "tariff-costs")
_CASES = [each.kind for each in (CAPACITY_CHANGE, DEMAND_WAIVER, QUALIFICATION, TRANSACTION)]
_DECISIONS = ("approve", "grant", "disqualify")


def has_entered_inputs(user: User, period: Period) -> bool:
    """Return whether a user entered any tariff input that this period's approval is the first to cover.

    That is anything entered since the period began or, if it is earlier, since the last statements of account; and
    any terms or rate that take effect in the period, whenever they were entered.
    """
    entries = AuditEntry.objects.filter(user=user)
    decisions = Event.objects.filter(user=user, case__kind__in=_CASES, move__in=_DECISIONS)
    rates = Rate.objects.filter(name__in=[each.name for each in TARIFF_RATES])
    days = (period.first_date, period.last_date)
    taking_effect = (
        Service.objects.filter(start_date__range=days),
        Arrangement.objects.filter(first_period=period),
        rates.filter(effective_date__range=days),
    )
    if _is_about(entries, *taking_effect):
        return True
    if last := Issue.objects.filter(kind=Kind.TARIFF, period__lt=period).order_by("period").last():
        since = min(last.issued_at, start_of(period.hours.start))
        entries, decisions = entries.filter(at__gte=since), decisions.filter(at__gte=since)
    terms = (model.objects.all() for model in (Service, Arrangement, Recalculation))
    return decisions.exists() or _is_about(entries, *terms, rates, Load.objects.filter(kind__in=_LOADS))


def _is_about(entries: QuerySet[AuditEntry], *subjects: Rows) -> bool:
    """Return whether any of the entries is about one of the rows, or about the load that brought it."""
    about = Q(pk__in=[])
    for rows in subjects:
        about |= Q(subject_type=rows.model._meta.label_lower, subject_id__in=rows.values(key=Cast("pk", CharField())))
        if hasattr(rows.model, "load"):
            about |= Q(subject_type=Load._meta.label_lower, subject_id__in=rows.values(key=Cast("load", CharField())))
    return entries.filter(about).exists()
