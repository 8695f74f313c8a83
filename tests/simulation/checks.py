"""What must hold after each step, after each tick, and when the history is over."""

from collections import defaultdict

from django.db import connection
from django.db.models import Q, Sum

from iso_core.business_days.rules import BusinessCalendar
from iso_core.cases.models import Case, Event
from iso_core.deadlines.models import Deadline
from iso_core.intervals import Period
from iso_core.jobs.models import Schedule
from registration.participants.models import Tenure
from settlement.credit.models import Security
from settlement.cycle.auditing import audit
from settlement.defaults.models import DefaultedDebt
from settlement.ledger.models import OpenItem, Posting
from settlement.nsi.models import Instruction
from settlement.statements.models import Issue, PendingItem, StatementLine
from tests.simulation.hours import DAY, first_hour, label, month_after
from tests.simulation.model import FOREVER, ZERO, Deal
from tests.simulation.world import expect

FOR_LATENESS = ("interest", "late_charge", "collection_costs")
# These have lines that undo an earlier one of the kind that is named, and are then taxed as that was.
UNDO = {"default_refund": "default_charge"} | {
    code: code for code in ("default_charge", "collection_costs", "participation_fee")
}
REWORKED = {*FOR_LATENESS, *UNDO}


def _total(rows):
    return rows.aggregate(total=Sum("amount", default=0))["total"]


def _differences(found, expected):
    return {
        key: (found.get(key), expected.get(key)) for key in {*found, *expected} if found.get(key) != expected.get(key)
    }


def after_step(world):
    _check_securities(world)
    bank = _total(Posting.objects.filter(account="bank"))
    expect(bank == world.model.bank, "Bank is the money that moved", f"it is {bank}, for {world.model.bank}")


def _check_securities(world):
    """Count what was drawn, and see that nothing in force was let go while a bill was overdue."""
    model, fields = world.model, ("number", "organisation", "form", "state", "amount", "expiry_date")
    for number, organisation, form, *terms in Security.objects.values_list(*fields):
        before, world.securities[number] = world.securities.get(number, terms), terms
        if before == terms:
            continue
        (state, amount, _), (_, was, expiry), who = terms, before, world.codes[organisation]
        if not Event.objects.filter(case__number=number, at=world.now, move__in=["allow", "release"]).exists():
            model.credited[who] += was - amount
            model.bank += 0 if form == "cash" else was - amount
        elif (state == "released" or amount < was) and (expiry or world.today) >= world.today:
            overdue = OpenItem.objects.filter(organisation=organisation, outstanding__gt=0, due_date__lt=world.today)
            is_clear = not (overdue.exists() or model.certainly_overdue(who, world.today))
            expect(is_clear, "No security is released while something is overdue", number)


def after_tick(world):
    failing = list(Schedule.objects.filter(is_failing=True).values_list("name", flat=True))
    expect(not failing, "No scheduled work crashes", failing)
    issues = list(Issue.objects.filter(kind="final", pk__gt=world.last_seen["issue"]).order_by("id"))
    for issue in issues:
        world.last_seen["issue"] = issue.pk
        for statement in issue.statements.prefetch_related("lines"):
            _check_tax(world, issue.period.first_date, statement)
    if issues:
        _check_register(world)
        _check_deals(world)
        month = issues[-1].period.first_date
        check_months(world, [month_after(month, -ago) for ago in (0, 2, 4, 5 + len(world.log) % 12)])
        _check_queues(world)


def _check_tax(world, month, statement):
    model, who, amounts = world.model, statement.participant_code, []
    model.tax_on(who, "", month)
    lines = [line for line in statement.lines.all() if not line.code.startswith("gst_")]
    for line in lines:
        if line.code == "dispute_adjustment" and model.awards[line.reference].tax:
            tax = model.awards[line.reference].tax
        elif (
            line.code in UNDO
            and (stated := ("charges", line.applied_percent or ZERO)) in model.borne[who, UNDO[line.code]]
        ):
            tax = stated  # the model does not follow which of those charges it undoes
        else:
            tax = model.tax_on(who, line.code, line.period.first_date if line.basis else month)
        model.line_taxes[line.pk] = tax
        world.tally[f"line: {line.basis or line.code}"] += 1
        model.borne[who, line.code].add(tax)
        amounts.append((tax, line.amount))
    expected = model.gst(amounts)
    expect(statement.gst == expected, "Tax is right", f"{statement} has {statement.gst}, for {expected} on {amounts}")
    uncertain = sum((line.amount for line in lines if line.amount > 0 and not line.basis), ZERO)
    model.bills[who].append((statement.due_date, statement.total - 2 * uncertain))  # those may be credited, with tax


def _check_register(world):
    found = defaultdict(list)
    for *holding, start, end in Tenure.objects.values_list(
        "holding__participant__code", "holding__asset__code", "start_date", "end_date"
    ):
        found[tuple(holding)].append(
            range(first_hour(start or world.first_month), first_hour(end + DAY) if end else FOREVER)
        )
    for holding in {*found, *world.model.spans}:
        spans = (*found[holding], *world.model.spans[holding])
        for hour in {each for span in spans for each in (span.start, span.stop)} - {FOREVER}:
            is_held = any(hour in span for span in found[holding])
            expect(is_held == world.model.holds(holding, hour), "Assets are held as agreed", (holding, label(hour)))


def _check_deals(world):
    model, rows = world.model, Instruction.objects.filter(status="registered")
    found = [
        Deal(
            row.name,
            *((side.participant.code, side.asset.code) for side in (row.source, row.sink)),
            *(row.hours.start, row.hours.stop, row.mwh or ZERO, row.percent or ZERO),
        )
        for row in rows.select_related("source__participant", "source__asset", "sink__participant", "sink__asset")
    ]
    for hour in sorted({each for deal in (*found, *model.deals) for each in (deal.start, deal.stop)}):
        wrong = _differences(model.netted(found, hour), model.netted(model.deals, hour))
        expect(not wrong, "Each hour nets what the parties agreed", f"{label(hour)}: {wrong}")


def check_months(world, months):
    """Compare all that has been billed for some months with a fresh calculation, unless that waits in a queue."""
    model = world.model
    for month in (each for each in months if each in model.month_gst):
        period = Period.of(month)
        lines = StatementLine.objects.filter(statement__issue__kind="final", period=period).exclude(basis="")
        rows = lines.values_list("statement__participant_code", "asset_code", "code").order_by().annotate(Sum("amount"))
        billed = {row[:3]: row[3] for row in rows if row[3]}
        wrong = _differences(billed, model.fresh(month)) if model.can_settle(month) else "it has gaps"
        if wrong and month <= month_after(max(model.month_gst), -5) and not world.is_calm:
            waiting = Deadline.objects.filter(closed_at=None, owed_by_iso=True, subject__contains=str(period))
            expect(waiting.exists(), "A correction that is not billed is in somebody's queue", f"{period}: {wrong}")
        else:
            expect(not wrong, "A month is billed as a fresh calculation", f"{period}, billed and fresh: {wrong}")
            _check_awards(world, month, billed)


def _check_awards(world, month, billed):
    awards = world.model.awards
    for line in {award.line for award in awards.values() if award.line[0] == month}:
        numbers = [number for number, award in awards.items() if award.line == line]
        own = {"code": "dispute_adjustment", "statement__issue__kind": "final", "reference__in": numbers}
        credited = -_total(StatementLine.objects.filter(**own))
        expected = world.model.awards_left(line, billed.get(line[1:], ZERO))
        if line[3] in REWORKED:  # the model does not work these out again, so it knows only the bounds
            least = sum(awards[number].credit for number in numbers if awards[number].stands_apart)
            expected = min(max(credited, least), expected)
        expect(credited == expected, "A credit is given once", f"{numbers} come to {credited}, for {expected}")


def _check_queues(world):
    waiting = set(Deadline.objects.filter(closed_at=None, stopped_at=None).values_list("subject", flat=True))
    for case in Case.objects.filter(closed_at=None):
        state = case.workflow.states[case.state]
        is_seen = case.number in waiting or state.private or not state.turn
        if case.kind == "demand" and not is_seen:  # security that came in time waits in the ISO's queue in its place
            delivered = Security.objects.filter(organisation=case.organisation_id, state__in=["submitted", "amending"])
            is_seen = delivered.filter(number__in=waiting).exists()
        expect(is_seen, "A case that waits is in somebody's queue", f"{case} is {case.state}")
    month = world.first_month
    while BusinessCalendar().settlement_dates(period := Period.of(month)).final < world.today:
        is_seen = month in world.model.month_gst or str(period) in waiting or not world.model.held_hours(month)
        expect(is_seen, "A month that is not issued is in somebody's queue", period)
        month = month_after(month)
    unpaid = OpenItem.objects.exclude(outstanding=0).filter(defaulted=None).exclude(reference__in=waiting)
    expect(not unpaid, "What is unpaid is in somebody's queue", [f"{each} {each.outstanding}" for each in unpaid])


def at_the_end(world):
    model, month = world.model, world.first_month
    while month < month_after(world.today, -1):
        expect(month in model.month_gst or not model.held_hours(month), "Every month is issued in the end", month)
        month = month_after(month)
    _check_register(world)
    _check_deals(world)
    check_months(world, sorted(model.month_gst))
    _check_punctual_payers(world)
    connection.check_constraints()
    expect(_total(Posting.objects) == 0, "The ledger balances", "its postings do not come to zero")
    expect(not (faults := audit()[1]), "The audit passes", faults)


def _check_punctual_payers(world):
    late = DefaultedDebt.objects.filter(item__reference__in=world.model.paid_on_time)
    late = late.exclude(status=DefaultedDebt.Status.ON_TIME)
    expect(not late, "A bill that was paid on time is not in default", list(map(str, late)))
    for organisation, who in world.codes.items():
        if who in world.model.unpunctual:
            continue
        journals = Posting.objects.filter(organisation=organisation).values("journal")
        charges = Q(subaccount__in=["interest", "other"], account="revenue", journal__in=journals)
        waiting = PendingItem.objects.filter(organisation=organisation, statement=None, code__in=FOR_LATENESS)
        borne = _total(waiting) - _total(Posting.objects.filter(charges))
        expect(not borne, "Whoever paid on time bears no charge", f"{who} bears {borne}")
