"""The calendar's part in taking a market over: where it begins, and what the months billed elsewhere still lack."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Refusal
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.words import some_of
from settlement.cycle.looks import note_look, settling_rows, stamp_if_new
from settlement.cycle.models import Blockage, Preparation, TakeoverCheck
from settlement.cycle.queries import unissued_periods, waiting_imbalances
from settlement.metering.queries import last_load
from settlement.statements.elsewhere import doubts, missing_readings
from settlement.statements.models import Issue, Kind
from settlement.statements.operations import current_run
from settlement.tariff.models import TariffApproval

_SUBJECT, _KEY = "takeover", "takeover"
_A_MONTH = r"^(tariff )?[0-9]{4}-[0-9]{2}$"


def follow_takeover(now: datetime, first: Period, months: list[Period]) -> None:
    """Clear what was begun for months before the first period, and check those of `months` that get a basis here."""
    if not (stamp := stamp_if_new(_SUBJECT, settling_rows(first.shifted(-4), first.shifted(-1)), first)):
        return
    with transaction.atomic():
        lock("statements")
        if first != first_period():
            return  # it was changed while this waited for the lock
        forget_earlier_months(now, first)
        checked = [month for month in months if first.shifted(-4) <= month < first]
        for gone in TakeoverCheck.objects.exclude(period__in=checked):
            close_deadlines(now, open_deadlines(_subject(gone.period)), cancel=True)
            gone.delete()
        finals = dict(Issue.objects.filter(kind=Kind.FINAL).values_list("period", "runs"))
        for month in checked:
            _check(now, month, first, finals)
        note_look(_SUBJECT, stamp)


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


def _check(now: datetime, month: Period, first: Period, finals: dict[Period, dict[str, int]]) -> None:
    """Note what a month lacks, and keep it in staff's queue, due with the next statements that would carry it."""
    is_done = month.shifted(4) in finals and any(str(month) in runs for runs in finals.values())
    missing, doubted = _findings(now, month, is_done)
    TakeoverCheck.objects.update_or_create(period=month, defaults={"missing": missing, "doubts": doubted})
    if not missing:
        close_deadlines(now, open_deadlines(_subject(month)))
        return
    carrier = month.shifted(2 if month.shifted(2) >= first else 4)
    while carrier in finals:
        carrier = max(carrier.shifted(1), month.shifted(4))
    set_deadline(
        now,
        _subject(month),
        _KEY,
        title=f"Load what is missing for {month.name}, which the earlier system billed",
        due_at=close_of_business(business_calendar().settlement_dates(carrier).preliminary),
        roles=(Role.ISO_SETTLEMENT,),
        url=reverse("cycle:periods"),
    )


def _findings(now: datetime, month: Period, is_done: bool) -> tuple[list[str], list[str]]:
    """Return what is missing, and what is doubtful. Once a month `is_done`, a refusal is a waiting correction."""
    if not last_load(month.hours):
        return [f"No readings have been loaded for {month}."], []
    try:
        run = current_run(SCHEDULER, now, month)
    except Refusal as refusal:
        return [] if is_done else [refusal.message], []
    if run.is_refused:
        return [] if is_done else [*run.blockers, *run.gaps], []
    return missing_readings(run), [] if is_done else list(doubts(run))


def warn_of_billing(now: datetime, loaded: list[Period]) -> list[str]:
    """Return a warning for readings of past months, while nothing says where billing here begins."""
    today = local_date(now)
    past = [month for month in loaded if month.last_date < today]
    if not past or first_period() or Issue.objects.exists():
        return []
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
