from datetime import date, datetime
from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.intervals import local_date
from iso_core.money import format_money
from iso_core.web.access import Request, allow
from iso_core.web.tables import listing
from settlement.banking import queries, recognising
from settlement.banking.forms import DayForm
from settlement.banking.models import BankLine
from settlement.banking.operations import Meaning
from settlement.banking.reconciling import reconciliation
from settlement.banking.tables import TONES, DifferenceTable
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import Payment
from settlement.ledger.queries import BOOKKEEPERS
from settlement.ledger.rules import USUAL_FEE, could_be_fee

MAX_CANDIDATES = 5  # of each meaning


class Candidate(NamedTuple):
    """Something with a line's amount, or that and a fee, which the line might therefore be."""

    meaning: Meaning
    reference: str
    date: date
    party: str

    @property
    def query(self) -> str:
        return urlencode({"meaning": self.meaning.value, "references": self.reference})


def candidates(line: BankLine) -> list[Candidate]:
    """Return what an unexplained line might be, nearest in date first within each meaning."""
    equal = queries.uncleared_payments().filter(amount=line.amount)
    runs = recognising.runs_of(line.amount)
    amounts = Q(amount__in=[line.amount, line.batch_amount or line.amount]) | Q(batch_amount=line.amount)
    twins = queries.counted_lines().filter(amounts).exclude(pk=line.pk)
    standing = [Payment.Status.STANDING, Payment.Status.SPLIT]
    returnable = queries.cash_payments().filter(status__in=standing, date__lte=line.date)
    groups = [
        [Candidate(Meaning.PAYMENT, each.reference, each.date, queries.whose_payment(each)) for each in equal],
        [Candidate(Meaning.PAYMENT, number, run[0].date, "A whole payment run") for number, run in runs.items()],
        [Candidate(Meaning.DUPLICATE, each.number, each.date, f"{each.reference} {each.party}") for each in twins],
        [
            Candidate(Meaning.RETURN, each.reference, each.date, queries.whose_payment(each))
            for each in recognising.returnable_by(line)
        ],
        _with_a_fee(line, Meaning.PAYMENT_WITH_FEE, queries.uncleared_payments()),
        _with_a_fee(line, Meaning.RETURN_WITH_FEE, returnable),
        [
            Candidate(Meaning.PAID_TWICE, each.reference, each.date, f"paid twice to {queries.whose_payment(each)}")
            for each in recognising.payouts().filter(amount=line.amount).exclude(cleared_date=None)
        ],
        [
            Candidate(Meaning.PAID_TWICE, number, run[0].date, "a whole payment run, paid twice")
            for number, run in recognising.paid_runs_of(line.amount).items()
        ],
        [
            Candidate(
                Meaning.CANCELLED,
                recognising.id_of_cancelled(each),
                each.date,
                f"cancelled, but paid to {queries.whose_payment(each)}",
            )
            for each in recognising.cancelled_and_unmade().filter(amount=line.amount)
        ],
        [
            Candidate(Meaning.CANCELLED, number, voided[0].date, "a whole payment run, with what was cancelled of it")
            for number, voided in recognising.cancelled_runs_of(line.amount).items()
        ],
    ]
    return [
        each for group in groups for each in sorted(group, key=lambda one: abs(one.date - line.date))[:MAX_CANDIDATES]
    ]


def _with_a_fee(line: BankLine, meaning: Meaning, payments: QuerySet[Payment]) -> list[Candidate]:
    """Return the payments that a line might be, or might return, if the bank has taken a fee."""
    sign, words = (-1, "returned with") if meaning == Meaning.RETURN_WITH_FEE else (1, "with")
    near = payments.filter(amount__range=sorted([sign * line.amount, sign * (line.amount + USUAL_FEE)]))
    return [
        Candidate(
            meaning, each.reference, each.date, f"{words} a fee of {format_money(fee)}, {queries.whose_payment(each)}"
        )
        for each in near
        if could_be_fee(fee := sign * each.amount - line.amount, each.amount)
    ]


def usual_day(now: datetime) -> date:
    """Return the day to reconcile when none is asked for: that of the latest balance, or else today."""
    latest = queries.standing_balances().first()
    return latest.date if latest else local_date(now)


@allow(*BOOKKEEPERS)
def reconciliation_page(request: Request) -> HttpResponse:
    form = DayForm(request.GET if request.GET.get("day") else {"day": usual_day(request.now).isoformat()})
    found = reconciliation((form.is_valid() and form.cleaned_data["day"]) or usual_day(request.now))
    differences = listing(
        request,
        DifferenceTable,
        found.differences,
        name=f"Bank reconciliation {found.day}",
        empty="Nothing is on one side only",
    )
    shown = {"form": form, "found": found, "differences": differences, "may_load": request.actor.has(*CASHIERS)}
    return render(request, "banking/reconciliation.html", shown)


@allow(*BOOKKEEPERS)
def line_page(request: Request, pk: int) -> HttpResponse:
    line = get_object_or_404(queries.lines(request.actor), pk=pk)
    payments = [(each, queries.whose_payment(each)) for each in line.payments.order_by("id")]
    return render(request, "banking/line.html", {"line": line, "tone": TONES[line.status], "payments": payments})
