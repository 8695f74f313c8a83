"""Why the ISO still needs an organisation's security, whatever its position (103.3(2)(2) and 201.1(10)(2))."""

from datetime import date, datetime

from django.db.models import Max, Model, Q, QuerySet, Sum

from iso_core.accounts.models import Organisation
from iso_core.audit.models import AuditEntry
from iso_core.installation.queries import first_period
from iso_core.intervals import ONE_DAY, Period, local_date
from iso_core.money import format_money
from registration.participants.hooks import termination_blockers
from registration.participants.models import Participant, Tenure
from settlement.credit.holders import remembered_holders
from settlement.credit.models import CreditFile, SecurityDemand
from settlement.credit.rules.amounts import FINAL_BASIS_MONTHS
from settlement.ledger.models import Allocation, OpenItem
from settlement.ledger.queries import overdue_debts, standing_write_offs
from settlement.statements.elsewhere import months_billed_elsewhere
from settlement.statements.models import Issue, Kind, Statement
from settlement.tariff.queries import timelines
from settlement.tariff.statements import unissued_periods


def overdue(now: datetime, organisation: Organisation) -> list[str]:
    """Return a sentence for each debt that is past its due date or written off, and for each missed demand."""
    late = overdue_debts(now).filter(organisation=organisation).order_by("id")
    written_off = standing_write_offs().filter(organisation=organisation).order_by("id")
    missed = SecurityDemand.objects.filter(organisation=organisation, state="defaulted").order_by("id")
    return [
        *(f"{format_money(item.outstanding)} is overdue on {item}." for item in late),
        *(f"{format_money(each.amount - each.set_aside)} of {each.pays} is written off." for each in written_off),
        *(f"The demand {each} was missed, and is still outstanding." for each in missed),
    ]


def has_left(participant: Participant, today: date) -> bool:
    """Return whether a participant is terminated, or is past its last day and only waits to be."""
    return participant.status == Participant.Status.TERMINATED or (participant.last_date or today) < today


def _last_month(participant: Participant, today: date) -> Period | None:
    """Return the last month in which a participant held an asset, if it ever did."""
    last_day = participant.last_date or today
    ends = Tenure.objects.filter(holding__participant=participant).values_list("end_date", flat=True)
    return max((Period.of(min(end or last_day, last_day)) for end in ends), default=None)


def _is_billed_elsewhere(month: Period) -> bool:
    return month < (first_period() or month)


def final_basis_awaited(participant: Participant, today: date) -> list[str]:
    """Return a sentence if the last month in which a leaver held an asset is still to be billed on the final basis."""
    if (month := _last_month(participant, today)) is None:
        return []
    carrier = month.shifted(FINAL_BASIS_MONTHS)
    if _is_billed_elsewhere(carrier):
        return []
    issued = dict(Issue.objects.filter(kind=Kind.FINAL, period__gte=month).values_list("period", "runs"))
    if (
        carrier in issued
        and month in months_billed_elsewhere()
        and not any(str(month) in each for each in issued.values())
    ):
        return [f"{month.name}, its last month, was left out of {carrier.name}'s statement, and has had no basis here."]
    later = [runs for period, runs in issued.items() if period >= carrier]
    # A month that nobody billed gets no later basis.
    if carrier in issued or any(str(month) in runs or month not in issued for runs in later):
        return []
    return [f"{month.name}, its last month, has not had its final basis, which goes on {carrier.name}'s statement."]


def exposure(now: datetime, organisation: Organisation) -> list[str]:
    """Return a sentence for each thing that is still to be billed or paid, and that obligations no longer measure.

    Obligations drop as soon as a registration, a holding or a service ends, but its last months are paid for later.
    """
    participant: Participant | None = getattr(organisation, "participant", None)
    pool = _for_assets(now, participant) if participant else []
    return list(dict.fromkeys([*pool, *_for_services(organisation, participant, local_date(now))]))


def _for_assets(now: datetime, participant: Participant) -> list[str]:
    """Return the exposure for assets that were given up. One that has none left is treated as a leaver."""
    today = local_date(now)
    own = [each for each in remembered_holders().holdings.values() if each.participant_id == participant.pk]
    last_day = max(filter(None, (each.given_up_before(today) for each in own)), default=None)
    has_assets = any((span.end or today) >= today for each in own for span in each.spans)
    if has_left(participant, today) or (last_day and not has_assets):
        unsettled = [each for answer in termination_blockers(now, participant) for each in answer]
        return [*final_basis_awaited(participant, today), *unsettled]
    if last_day is None:
        return []
    month = Period.of(last_day)
    if not (_is_billed_elsewhere(month) or Issue.objects.filter(kind=Kind.FINAL, period__gte=month).exists()):
        return [f"{month.name}, its last month with an asset that it has given up, has not been billed."]
    return _unpaid_through(participant.organisation, Kind.FINAL, month)


def _service_ends(organisation: Organisation, today: date) -> list[date]:
    """Return the last day of each system access service that an organisation has had, or today if it has no end."""
    own = (
        [days.end or today for each, days in versions if each.organisation_id == organisation.pk]
        for versions in timelines().values()
    )
    return [max(ends) for ends in own if ends]


def _for_services(organisation: Organisation, participant: Participant | None, today: date) -> list[str]:
    """Return the exposure for system access services that have ended, or have passed to another customer.

    A customer outside the pool that has none left is treated as a leaver.
    """
    ends = _service_ends(organisation, today)
    if (last_day := max((end for end in ends if end < today), default=None)) is None:
        return []
    month = Period.of(last_day)
    what = f"{month.name}, its last month with a system access service that has ended,"
    if _is_still_to_be_issued(month, today):
        return [f"{what} has not been billed."]
    is_leaver = has_left(participant, today) if participant else max(ends) < today
    if not is_leaver or not Issue.objects.filter(kind=Kind.TARIFF, period=month).exists():
        return _unpaid_through(organisation, Kind.TARIFF, month)
    carrier = month.shifted(FINAL_BASIS_MONTHS)
    unpaid = _unpaid_through(organisation, Kind.TARIFF, carrier)
    if _is_still_to_be_issued(carrier, today):
        return [f"{what} has not had its final basis, which goes on {carrier.name}'s statement of account.", *unpaid]
    return unpaid


def _is_still_to_be_issued(month: Period, today: date) -> bool:
    """Return whether a month's statements of account are still to come. One that ended with no services has none."""
    return month >= Period.of(today) or month in unissued_periods(today)


def _services_final_date(organisation: Organisation, today: date) -> date | None:
    """Return the day on which the last month of a leaver's services had its final basis, or ceased to wait for it."""
    ended = [end for end in _service_ends(organisation, today) if end < today]
    issues = Issue.objects.filter(kind=Kind.TARIFF)
    if not ended or not issues.filter(period=Period.of(max(ended))).exists():
        return None
    carrier = Period.of(max(ended)).shifted(FINAL_BASIS_MONTHS)
    issue = issues.filter(period=carrier).first()
    return local_date(issue.issued_at) if issue else carrier.last_date + ONE_DAY


def _unpaid_through(organisation: Organisation, kind: Kind, month: Period) -> list[str]:
    statements = Statement.objects.filter(organisation=organisation, issue__kind=kind, issue__period__lte=month)
    is_billed = Q(reference__in=statements.values("number")) | Q(brought_forward__isnull=False)
    items = OpenItem.objects.filter(is_billed, organisation=organisation, outstanding__gt=0).order_by("id")
    return [f"{format_money(item.outstanding)} is unpaid on {item}." for item in items]


def clear_since(leaver: Participant, today: date) -> date:
    """Return the day on which a terminated participant, to which the ISO is no longer exposed, became clear.

    It is the latest of the days on which each thing that could have been in the way was dealt with.
    """
    organisation = leaver.organisation
    terminated = _history(Participant, leaver.pk).filter(changes__has_key="status").aggregate(at=Max("at"))["at"]
    last_month = _last_month(leaver, today)
    finals = Issue.objects.filter(kind=Kind.FINAL).order_by("period")
    carrier = finals.filter(period__gte=last_month.shifted(FINAL_BASIS_MONTHS)).first() if last_month else None
    billed = Statement.objects.filter(organisation=organisation).exclude(issue__kind=Kind.PRELIMINARY)
    demands = SecurityDemand.objects.filter(organisation=organisation).exclude(due_date=None)
    moments = [
        terminated,
        carrier.issued_at if carrier else None,
        finals.filter(runs__has_key=str(last_month)).values_list("issued_at", flat=True).first(),  # if it was left out
        billed.aggregate(at=Max("issue__issued_at"))["at"],
        demands.aggregate(at=Max("closed_at"))["at"],
        _history(CreditFile, organisation.pk).aggregate(at=Max("at"))["at"],
    ]
    paid = Allocation.objects.filter(item__organisation=organisation, item__amount__gt=0)
    standing = paid.values_list("payment__date", "item__billed_date").annotate(net=Sum("amount")).filter(net__gt=0)
    days = [
        *(local_date(at) for at in moments if at),
        *(day for paid_date, billed_date, _ in standing for day in (paid_date, billed_date) if day),
        leaver.last_date or today,
        _services_final_date(organisation, today) or date.min,
    ]
    return min(max(days), today)


def _history(model: type[Model], pk: int) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(subject_type=model._meta.label_lower, subject_id=str(pk))
