from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NotRequired, TypedDict

from django.db.models import Max, Min, Q, QuerySet, Subquery

from iso_core.accounts.whose import for_staff
from iso_core.audit.models import AuditEntry
from iso_core.business_days.queries import business_calendar
from iso_core.business_days.rules import SettlementDates
from iso_core.deadlines.models import Deadline
from iso_core.installation.queries import first_period
from iso_core.intervals import Period
from iso_core.money import ZERO
from registration.participants.models import Holding, Participant
from registration.participants.queries import held_between
from settlement.cycle.models import Blockage, Imbalance, Preparation, TakeoverCheck, WaitingCorrection
from settlement.runs.models import Run
from settlement.statements.elsewhere import counted_rows
from settlement.statements.models import Issue, Kind, Statement
from settlement.statements.queries import pool_issues
from settlement.statements.rules import bases

DRAFTED_TOTALS = for_staff()
REVIEWS = for_staff()  # they hold the whole market's figures


def unissued_periods(today: date) -> list[Period]:
    """Return the ended months whose finals the scheduler has still to issue, oldest first."""
    return months_to_issue(today, first_period(), billed_span()[1])


def months_to_issue(today: date, first: Period | None, newest: Period | None) -> list[Period]:
    """Return every ended month from the first period on that has no finals, given the newest that has.

    With no first period they are the months since the newest (at first, last month), and any begun before.
    """
    last_ended = Period.of(today).shifted(-1)
    billed = set(Issue.objects.filter(kind=Kind.FINAL).values_list("period", flat=True)) if first else set()
    period, found = first or (max(newest.shifted(1), last_ended.shifted(-11)) if newest else last_ended), []
    while period <= last_ended:
        if period not in billed and Holding.objects.filter(held_between(period.first_date, period.last_date)).exists():
            found.append(period)
        period = period.shifted(1)
    owed = Deadline.objects.filter(key=Kind.FINAL, rule="103.4(19)", closed_at=None).values_list("subject", flat=True)
    return sorted(each for each in {*found, *map(Period.parse, owed)} if each >= (first or each))


def billed_span() -> tuple[Period | None, Period | None]:
    """Return the first month that is billed, here or elsewhere, and the last. Both are None until finals are out."""
    elsewhere = Min(Subquery(counted_rows().order_by("period").values("period")[:1]))
    found = Issue.objects.filter(kind=Kind.FINAL).aggregate(first=Min("period"), last=Max("period"), before=elsewhere)
    return min(filter(None, (found["before"], found["first"])), default=None), found["last"]


def takeover_checks() -> QuerySet[TakeoverCheck]:
    """Return the checks of months billed elsewhere that found something missing or doubtful, oldest month first."""
    return TakeoverCheck.objects.exclude(Q(missing=[], doubts=[])).order_by("period")


def waiting_corrections() -> QuerySet[WaitingCorrection]:
    """Return the post-final corrections that could not be settled and are not yet billed, oldest month first."""
    return WaitingCorrection.objects.order_by("period")


def waiting_imbalances() -> QuerySet[Imbalance]:
    """Return the imbalances that wait for a person, oldest month first."""
    return Imbalance.objects.filter(accepted_at=None).select_related("run").order_by("period")


def accepted_imbalances() -> QuerySet[Imbalance]:
    """Return the imbalances that were accepted and have not been withdrawn, in the order of their finding."""
    return Imbalance.objects.filter(withdrawn_at=None).exclude(accepted_at=None).select_related("run").order_by("id")


def blockers_of(period: Period) -> list[str]:
    """Return the reasons for which the scheduler could not last prepare a period."""
    return [reason for each in Blockage.objects.filter(period=period) for reason in each.reasons]


def final_issue(period: Period) -> Issue | None:
    """Return the issue of a period's final statements, if they are out."""
    return Issue.objects.filter(period=period, kind=Kind.FINAL).first()


def runs_of(preparation: Preparation) -> list[tuple[str, Run]]:
    """Return each run on a period's finals, as issued or else as prepared, with its basis, the initial first."""
    used, issue = preparation.runs, final_issue(preparation.period)
    if issue or not used:  # an earlier release prepared finals without keeping their runs
        ids = issue.runs.values() if issue else [preparation.run_id, *preparation.estimated_runs]
        names = {month: basis for basis, month in bases(preparation.period)}
        return [
            (names.get(run.period, "post_final"), run) for run in Run.objects.filter(pk__in=ids).order_by("-period")
        ]
    runs = Run.objects.in_bulk([pk for _, pk in used])
    return [(basis, runs[pk]) for basis, pk in used]


@dataclass(frozen=True)
class OpenPeriod:
    """Where a period stands in the cycle, for staff."""

    dates: SettlementDates
    run: Run | None
    issued: set[str]
    preparation: Preparation | None
    blockers: list[str]
    today: date
    imbalances: list[Imbalance] = field(default_factory=list)  # those that hold up its statements

    @property
    def can_prepare(self) -> bool:
        return self.dates.period.last_date < self.today and Kind.FINAL not in self.issued

    @property
    def steps(self) -> list[tuple[str, str, date]]:
        """Each step's title, state and date."""
        is_final, found, reached = Kind.FINAL in self.issued, [], False
        for title, day, is_done in (
            ("Preliminary", self.dates.preliminary, bool(self.issued)),
            ("Approval", self.dates.final, is_final or bool(self.preparation and self.preparation.approved_at)),
            ("Final", self.dates.final, is_final),
            ("Settlement", self.dates.settlement, is_final and self.dates.settlement < self.today),
        ):
            found.append(
                (title, "done" if is_done else "blocked" if day < self.today else "todo" if reached else "current", day)
            )
            reached |= not is_done
        return found


def open_periods(today: date) -> list[OpenPeriod]:
    calendar, current = business_calendar(), Period.of(today)
    unsettled = [
        each
        for each in (current.shifted(-2), current.shifted(-1))
        if calendar.settlement_dates(each).settlement >= today
    ]
    imbalances, first = list(waiting_imbalances()), first_period()
    return [
        OpenPeriod(
            dates=calendar.settlement_dates(period),
            run=Run.objects.filter(period=period).order_by("id").last(),
            issued=set(pool_issues(period).values_list("kind", flat=True)),
            preparation=Preparation.objects.filter(period=period).first(),
            blockers=blockers_of(period),
            today=today,
            imbalances=[each for each in imbalances if each.holds_up(period) and period < current],
        )
        for period in sorted({*unissued_periods(today), *unsettled, max(current, first or current)})
        if period >= (first or period)
    ]


def last_person_to_prepare(period: Period) -> int | None:
    """Return the ID of the user who last prepared a period's finals, even if the scheduler has done so since."""
    ids = [str(pk) for pk in Preparation.objects.filter(period=period).values_list("pk", flat=True)]
    entries = AuditEntry.objects.filter(action="statements.prepared", subject_id__in=ids).exclude(user=None)
    return entries.order_by("id").values_list("user", flat=True).last()


class DraftedTotal(TypedDict):
    participant: str
    name: str
    total: Decimal
    since_preliminary: Decimal
    other_since_preliminary: NotRequired[Decimal | None]  # the part of that which is from no run, before GST
    since_last_month: Decimal


def net_amounts(preparation: Preparation) -> dict[str, Decimal]:
    """Return each participant's net amount on a period's finals: as issued, or until then as prepared."""
    issued = _issued_totals(preparation.period, Kind.FINAL)
    return issued or {code: Decimal(total) for code, total in preparation.totals.items()}


def _issued_totals(period: Period, kind: Kind) -> dict[str, Decimal]:
    statements = Statement.objects.filter(issue__period=period, issue__kind=kind)
    return dict(statements.values_list("participant_code", "total"))


def movements(preparation: Preparation) -> list[DraftedTotal]:
    """Return each net amount beside the preliminary's and last month's, the largest change first.

    A participant that had a preliminary statement and gets no final one has a net amount of zero.
    """
    preliminary = _issued_totals(preparation.period, Kind.PRELIMINARY)
    last_month = _issued_totals(preparation.period.shifted(-1), Kind.FINAL)
    names = dict(Participant.objects.values_list("code", "organisation__name"))
    rows: list[DraftedTotal] = [
        {
            "participant": code,
            "name": names.get(code, ""),
            "total": total,
            "since_preliminary": total - preliminary.get(code, ZERO),
            "since_last_month": total - last_month.get(code, ZERO),
        }
        for code, total in sorted((dict.fromkeys(preliminary, ZERO) | net_amounts(preparation)).items())
    ]
    return sorted(rows, key=lambda row: (-abs(row["since_preliminary"]), -abs(row["since_last_month"])))
