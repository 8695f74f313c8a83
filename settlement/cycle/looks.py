"""Sparing the scheduler work that it has already done.

A stamp stands for all the rows and settings that some work reads. It is stored with the work's results, so the two are
undone together. It only ever decides whether to look again: nothing is settled or billed from it.
"""

import hashlib

from django.apps import apps
from django.conf import settings
from django.db.models import Model

from iso_core.accounts.models import Organisation
from iso_core.business_days.models import DayOverride
from iso_core.installation.models import Installation
from iso_core.intervals import Period
from iso_core.remembering import Rows, version_of
from registration.participants.models import Renewal
from settlement.cycle.models import Imbalance, Look
from settlement.defaults.models import DefaultedDebt
from settlement.ledger.models import Acceleration
from settlement.runs.inputs import basis_rows
from settlement.runs.models import GapWithdrawal, Run
from settlement.runs.rules.basis import ARITHMETIC
from settlement.runs.rules.codes import CODES
from settlement.statements.models import (
    BilledElsewhere,
    Issue,
    Kind,
    Statement,
    StatementLine,
    StatementPdf,
    TakeoverRun,
)

_SETTINGS = ("CLOSE_OF_BUSINESS", "GST_FREE_CODES", "IMBALANCE_LIMIT_PERCENT", "INTEREST_COUNTS_DUE_DATE")
_ISSUED = (Issue, Statement, StatementLine, StatementPdf)  # they never change, so the final issues stand for them all
_TAKEN_OVER: tuple[type[Model], ...] = (Installation, BilledElsewhere, TakeoverRun)


def settling_rows(first: Period, last: Period) -> list[Rows]:
    """Return all that decides how some months settle, and what has been billed for them."""
    return [
        *basis_rows(range(first.hours.start, last.hours.stop)),
        Run.objects.filter(status=Run.Status.CALCULATED, accepted_in=[]).exclude(gaps=[]),
        GapWithdrawal.objects.all(),
        Issue.objects.filter(kind=Kind.FINAL),
        *(model._base_manager.all() for model in _TAKEN_OVER),
    ]


def drafting_rows(first: Period, last: Period) -> list[Rows]:
    """Return all that decides what the statements which carry some months say, and whether they wait."""
    own = [model for model in apps.get_app_config("statements").get_models() if model not in _ISSUED + _TAKEN_OVER]
    whole: list[type[Model]] = [*own, Organisation, Renewal, DayOverride, Acceleration]
    return [
        *settling_rows(first, last),
        *(model._base_manager.all() for model in whole),
        DefaultedDebt.objects.all(),  # a credit note for its interest may take an advance back
        Imbalance.objects.exclude(accepted_at=None),
    ]


def stamp_if_new(subject: object, rows: list[Rows], *terms: object) -> str:
    """Return the stamp of some rows and other terms, or nothing if it is as it was at the last look at `subject`."""
    configured = [ARITHMETIC, sorted(CODES), *(getattr(settings, name) for name in _SETTINGS)]
    stamp = hashlib.sha256(repr([version_of(rows), terms, configured]).encode()).hexdigest()
    return "" if Look.objects.filter(subject=str(subject), stamp=stamp).exists() else stamp


def note_look(subject: object, stamp: str) -> None:
    """Note that the work on `subject` is done, as of a stamp that was taken before it began."""
    look = Look(subject=str(subject), stamp=stamp)
    Look.objects.bulk_create([look], update_conflicts=True, unique_fields=["subject"], update_fields=["stamp"])


def forget_look(subject: object) -> None:
    """Have the next tick look at `subject` again."""
    Look.objects.filter(subject=str(subject)).delete()
