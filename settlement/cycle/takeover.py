"""The calendar's part in taking a market over: where it begins, and what the months billed elsewhere still lack."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.queries import holders_of
from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Refusal
from iso_core.hooks import Hook
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.words import some_of
from settlement.cycle.looks import note_look, settling_rows, stamp_if_new
from settlement.cycle.models import Blockage, Preparation, TakeoverCheck
from settlement.cycle.queries import unissued_periods, waiting_imbalances
from settlement.metering.queries import last_load
from settlement.statements.elsewhere import is_closed, months_billed_elsewhere
from settlement.statements.elsewhere_checks import MonthCheck
from settlement.statements.models import Issue, Kind, TakeoverRun
from settlement.statements.operations import current_run
from settlement.tariff.models import TariffApproval

_SUBJECT, _KEY = "takeover", "takeover"
_A_MONTH = r"^(tariff )?[0-9]{4}-[0-9]{2}$"
_HOW_TO_COMPLETE = "Load the rest of what was billed, as 0 if it was nothing. It is fixed once any statements are out."

# It answers with the titles of the opening files that are neither loaded nor known to be none.
missing_opening_files: Hook[[], list[str]] = Hook("missing_opening_files")


class _Findings(NamedTuple):
    """The sentences that say what a month lacks."""

    missing: Sequence[str] = ()  # from its data
    omitted: Sequence[str] = ()  # from what was billed, while that can still be loaded
    doubts: Sequence[str] = ()  # they need no answer


def opening_blockers() -> list[str]:
    """Return why the scheduler holds the first statements, which would shut out opening files that are still to come.

    It waits only if there are settlement staff to tell, because otherwise a deadline would pass unseen.
    """
    titles = [title for answer in missing_opening_files() for title in answer]
    if not titles or not holders_of(Role.ISO_SETTLEMENT, None).exists():
        return []
    return [
        f"The first statements fix the opening data, so they wait for these files: {', '.join(titles)}. "
        "Load each, or say that there is none, on the Set-up page."
    ]


def follow_takeover(now: datetime, first: Period, billed: list[Period]) -> None:
    """Clear what was begun for months before the first period, and check the four that can get a basis here.

    `billed` has the months that were billed elsewhere.
    """
    rows = [*settling_rows(first.shifted(-4), first.shifted(-1)), Issue.objects.all()]
    if not (stamp := stamp_if_new(_SUBJECT, rows, first)):
        return
    with transaction.atomic():
        lock("statements")
        if first != first_period():
            return  # it was changed while this waited for the lock
        forget_earlier_months(now, first)
        finals = dict(Issue.objects.filter(kind=Kind.FINAL).values_list("period", "runs"))
        can_change, found = not Issue.objects.exists(), dict[Period, _Findings]()
        for month in map(first.shifted, range(-4, 0)):
            if month in billed:
                is_done = month.shifted(4) in finals and any(str(month) in runs for runs in finals.values())
                found[month] = _findings(now, month, is_done=is_done, can_change=can_change)
            elif billed and can_change and last_load(month.hours):
                omitted = f"{month.name} has readings, but nothing is loaded as billed, so it gets no later basis."
                found[month] = _Findings(omitted=[omitted])
        forget_checks(now, keeping=found)
        for month, findings in found.items():
            _report(now, month, findings, first if findings.omitted else _next_carrier(month, first, finals))
        note_look(_SUBJECT, stamp)


def forget_checks(now: datetime, keeping: Collection[Period] = ()) -> None:
    """Withdraw the checks of months billed elsewhere, and what they have put in staff's queue."""
    for gone in TakeoverCheck.objects.exclude(period__in=list(keeping)):
        close_deadlines(now, open_deadlines(_subject(gone.period)), cancel=True)
        gone.delete()


def forget_earlier_months(now: datetime, first: Period) -> None:
    """Withdraw the deadlines, blockages and approvals of statements that can no longer be issued."""
    steps = Q(key__in=[Kind.PRELIMINARY, Kind.FINAL, "data", "approval", "issue"], subject__regex=_A_MONTH)
    begun = Deadline.objects.filter(steps, closed_at=None).values_list("pk", "subject")
    earlier = [pk for pk, subject in begun if Period.parse(subject.removeprefix("tariff ")) < first]
    close_deadlines(now, Deadline.objects.filter(pk__in=earlier), cancel=True)
    for imbalance in waiting_imbalances().filter(statement__lt=first):
        close_deadlines(now, open_deadlines(str(imbalance.period)).filter(key="imbalance"), cancel=True)
        imbalance.delete()
    Blockage.objects.filter(period__lt=first).delete()
    for model, kind in ((Preparation, Kind.FINAL), (TariffApproval, Kind.TARIFF)):
        issued = Issue.objects.filter(kind=kind).values("period")
        model.objects.filter(period__lt=first).exclude(period__in=issued).delete()


def _subject(month: Period) -> str:
    return f"billed {month}"


def _findings(now: datetime, month: Period, *, is_done: bool, can_change: bool) -> _Findings:
    """Return what a month lacks. Once it `is_done`, a refusal is a waiting correction, and is reported as one.

    `can_change` says whether what was billed can still be corrected.
    """
    if not last_load(month.hours):
        return _Findings([f"No readings have been loaded for {month}."])
    try:
        run = current_run(SCHEDULER, now, month)
    except Refusal as refusal:
        return _Findings([] if is_done else [refusal.message])
    if run.is_refused:
        return _Findings([] if is_done else [*run.blockers, *run.gaps])
    check = MonthCheck(run)
    missing = list(check.missing_readings())
    if can_change:
        return _Findings(missing, list(check.omissions()), list(check.reversals()))
    return _Findings(missing, doubts=[] if is_done else [*check.reversals(), *check.omissions()])


def _next_carrier(month: Period, first: Period, finals: Collection[Period]) -> Period:
    """Return the next period whose statements would carry a month."""
    carrier = month.shifted(2 if month.shifted(2) >= first else 4)
    while carrier in finals:
        carrier = max(carrier.shifted(1), month.shifted(4))
    return carrier


def _report(now: datetime, month: Period, findings: _Findings, needed_for: Period) -> None:
    """Store a month's findings. What is missing stays in staff's queue, due with a period's preliminary statements."""
    missing = [*findings.missing, *findings.omitted, *([_HOW_TO_COMPLETE] if findings.omitted else [])]
    TakeoverCheck.objects.update_or_create(period=month, defaults={"missing": missing, "doubts": findings.doubts})
    if not missing:
        close_deadlines(now, open_deadlines(_subject(month)))
        return
    set_deadline(
        now,
        _subject(month),
        _KEY,
        title=f"Load what is missing for {month.name}, which the earlier system billed",
        due_at=close_of_business(business_calendar().settlement_dates(needed_for).preliminary),
        roles=(Role.ISO_SETTLEMENT,),
        url=reverse("cycle:periods"),
    )


def warn_of_no_billing(now: datetime, loaded: list[Period]) -> list[str]:
    """Return a warning for readings of months before the first period that no statement will now bill."""
    first = first_period()
    if not (earlier := [month for month in loaded if first and month < first]) or not Issue.objects.exists():
        return []
    followed = {month for month in months_billed_elsewhere() if not is_closed(month, first)}
    followed.update(TakeoverRun.objects.values_list("period", flat=True))
    if not (left := [str(month) for month in earlier if month not in followed]):
        return []
    return [
        f"No statement will bill these readings for {some_of(left)}, which the earlier system billed, as there is no "
        "figure here to measure a change from. If they are a correction, propose a manual adjustment."
    ]


def warn_of_billing(now: datetime, loaded: list[Period]) -> list[str]:
    """Return a warning for readings of past months, while the first statements are still to be issued."""
    today = local_date(now)
    past = [month for month in loaded if month.last_date < today]
    if not past or Issue.objects.exists():
        return []
    if first := first_period():
        is_due = first in past and business_calendar().settlement_dates(first).preliminary <= today
        soon = f"The statements for {first} are due, so the scheduler issues them as soon as its data is complete."
        return [f"{soon} Opening data is then fixed, so load that first."] if is_due and not opening_blockers() else []
    due = unissued_periods(today)
    scheduled, older = ([str(month) for month in past if (month in due) == wanted] for wanted in (True, False))
    dangers = {
        f"{some_of(scheduled)} will be billed: the scheduler issues statements, which cannot be changed, once its data "
        "is complete": scheduled,
        f"{some_of(older)} will be billed here if anyone issues statements for it": older,
    }
    return [
        f"No first period is set, so {', and '.join(text for text, months in dangers.items() if months)}. If another "
        "system has billed it, name the first period now, on the set-up page or with iso-portal setup --first-period."
    ]
