"""What the product does about late payment by itself: it opens the case, and works out interest and refunds."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import F, Q, Sum

from iso_core.audit.operations import change
from iso_core.business_days.queries import close_of_business
from iso_core.cases.operations import make_move, open_case
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, Period, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, format_money, share, simple_interest
from iso_core.notices.models import Notice
from iso_core.notices.operations import Message, notify
from iso_core.rates.catalogue import PRIME
from iso_core.rates.queries import rate_history
from registration.participants.changes import set_standing
from registration.participants.models import Participant
from settlement.defaults import rules
from settlement.defaults.models import LevyShare, PaymentDefault
from settlement.defaults.workflows import CREDIT_STAFF, DEFAULT, UNPAID
from settlement.ledger.models import Acceleration, OpenItem
from settlement.ledger.queries import interest_days, paid_by_day
from settlement.statements.adjustments import add_pending
from settlement.statements.rules import DEFAULT_REFUND, INTEREST, LATE_CHARGE


def late_costs(item: OpenItem, through: date) -> tuple[Decimal, Decimal]:
    """103.7(2) and (3): the interest through a day, and the late charge. What was paid on time bears none."""
    paid, prime = paid_by_day(item), rate_history(PRIME)
    spans = list(Acceleration.objects.filter(organisation=item.organisation).values_list("start_date", "end_date"))

    def on(day: date) -> tuple[Decimal, Decimal]:
        balance = item.amount - sum(
            (amount for when, amount in paid.items() if when < day or when <= item.due_date), ZERO
        )
        is_accelerated = any(start <= day <= end for start, end in spans)
        return balance, rules.interest_percent(prime.required_on(day), is_accelerated) if balance else ZERO

    late_charge = simple_interest([on(item.due_date + ONE_DAY)] * rules.LATE_CHARGE_DAYS)
    return simple_interest(map(on, interest_days(item.due_date, through))), late_charge


def charge_through(now: datetime, case: PaymentDefault, day: date) -> None:
    """Raise whatever the interest and late charge up to `day` add to what has been raised."""
    interest, late_charge = late_costs(case.item, day)
    reference, whose = f"{case}/{now:%y%m%d%H%M%S}-{day:%m%d}", case.organisation
    add_pending(
        now,
        whose,
        INTEREST,
        reference,
        f"{case}: on {case.item}, due {case.item.due_date}, up to {day}",
        interest - case.interest,
    )
    add_pending(
        now, whose, LATE_CHARGE, reference, f"{case}: two days' interest on {case.item}", late_charge - case.late_charge
    )
    change(case, interest=interest, late_charge=late_charge, charged_date=day)


@transaction.atomic
def watch_payments(*, now: datetime) -> None:
    lock("ledger")
    today = local_date(now)
    last_due = today if now > close_of_business(today) else today - ONE_DAY
    # A debt that is settled by now may still have been settled late.
    late = OpenItem.objects.filter(amount__gt=0, due_date__lte=last_due, default=None)
    late = late.alias(paid_late=Sum("allocations__amount", filter=Q(allocations__payment__date__gt=F("due_date"))))
    for item in late.filter(Q(outstanding__gt=0) | Q(paid_late__gt=0)).order_by("id"):
        case = PaymentDefault(organisation=item.organisation, title=f"{item} was not paid on time", item=item)
        open_case(
            SCHEDULER,
            now,
            DEFAULT,
            case,
            note=f"{format_money(item.amount)} was due by close of business on {item.due_date}.",
        )
    for case in PaymentDefault.objects.filter(state__in=UNPAID).select_related("item").order_by("id"):
        _pass_on_recoveries(case)
        try:
            with transaction.atomic():
                _follow(now, case, today)
        except Refusal as refusal:
            _tell_staff_once(now, case, refusal)
    _refund(now)


def _follow(now: datetime, case: PaymentDefault, today: date) -> None:
    """Interest is raised when the debt is paid and, until then, for each month as it ends."""
    month_end = Period.of(today).shifted(-1).last_date
    if not case.item.outstanding:
        paid_date = max(paid_by_day(case.item))
        charge_through(now, case, paid_date)
        make_move(SCHEDULER, now, case, "pay", to="paid" if paid_date > case.item.due_date else "mistaken")
        if case.state == "mistaken":
            _undo_remedies(now, case)
    elif month_end > (case.charged_date or case.item.due_date):
        charge_through(now, case, month_end)


def _undo_remedies(now: datetime, case: PaymentDefault) -> None:
    days = [local_date(at) for at in case.events.filter(move="accelerate").values_list("at", flat=True)]
    Acceleration.objects.filter(organisation=case.organisation, start_date__in=days).delete()
    if case.has_suspended and case.organisation.participant.status != Participant.Status.TERMINATED:
        change(case, has_suspended=False)
        set_standing(SCHEDULER, now, case.organisation.participant, Participant.Status.ACTIVE, case.number)


def _tell_staff_once(now: datetime, case: PaymentDefault, refusal: Refusal) -> None:
    if not Notice.objects.filter(event="default.blocked", reference=case.number).exists():
        notify(
            now,
            Message(
                "default.blocked",
                f"Interest on {case} cannot be worked out",
                None,
                CREDIT_STAFF,
                str(refusal),
                case.get_absolute_url(),
                case.number,
            ),
        )


def _pass_on_recoveries(case: PaymentDefault) -> None:
    """103.6(7)(5): pro rata to what each has still to get back, so that nobody gets more than it was charged."""
    if case.levied and (fresh := case.levied - case.item.outstanding - (case.recovered or ZERO)):
        shares = {each.participant.code: each for each in case.shares.select_related("participant", "charge")}
        for code, amount in share(
            fresh, {code: each.charge.amount - each.recovered for code, each in shares.items()}
        ).items():
            change(shares[code], recovered=shares[code].recovered + amount)
        change(case, recovered=case.levied - case.item.outstanding)


def _refund(now: datetime) -> None:
    """103.6(7)(6): only to those who have paid the statement that charged them."""
    for each in LevyShare.objects.filter(recovered__gt=F("refunded"), charge__statement__isnull=False).order_by("id"):
        if not OpenItem.objects.filter(reference=str(each.charge.statement), outstanding__gt=0).exists():
            reference, description = (
                f"{each.default}/{each.recovered}",
                f"Your part of what has been recovered under {each.default}",
            )
            add_pending(
                now,
                each.participant.organisation,
                DEFAULT_REFUND,
                reference,
                description,
                each.refunded - each.recovered,
            )
            change(each, refunded=each.recovered)
