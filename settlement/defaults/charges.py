"""What the product does about late payment by itself: it sets off, opens a default, and keeps its charges right."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.db.models import F, Q, QuerySet, Sum
from django.db.models.functions import Coalesce

from iso_core.accounts.models import Organisation
from iso_core.cases.operations import make_move, open_case
from iso_core.db import lock
from iso_core.installation.queries import is_before_first_period
from iso_core.intervals import ONE_DAY
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import format_money
from iso_core.rates.catalogue import PRIME
from iso_core.rates.changes import Change
from settlement.defaults.credit_notes import waiting_credits
from settlement.defaults.following import credit_wrong_charges, follow_account, last_month_end
from settlement.defaults.levies import follow_refunds
from settlement.defaults.models import DefaultedDebt, PaymentDefault
from settlement.defaults.offsets import set_off_account, set_off_before_late_money
from settlement.defaults.workflows import DEFAULT, JOINABLE
from settlement.ledger.hooks import Changes
from settlement.ledger.models import BroughtForward, OpenItem
from settlement.ledger.queries import last_due_date


@transaction.atomic
def watch_payments(*, now: datetime) -> None:
    """Set off, put each late debt in its debtor's default, and follow the accounts on which something has changed."""
    lock("statements")  # a charge must not be cancelled while a statement is taking it
    lock("ledger")
    _watch(now, Organisation.objects.all())


def follow_changes(now: datetime, changes: Changes) -> None:
    """Do at once what the scheduler would, for each account that has a default or on which a debt is owed again."""
    debtors = PaymentDefault.objects.values("organisation")
    telling = changes.allocations.filter(Q(item__amount__gt=0, amount__lt=0) | Q(item__organisation__in=debtors))
    if keys := set(telling.values_list("item__organisation", flat=True)):
        _watch(now, Organisation.objects.filter(pk__in=keys))
    else:
        follow_refunds(now)  # somebody may have paid their share of a default charge


def follow_rates(now: datetime, changes: Sequence[Change]) -> None:
    """Work out again each debt that has been charged for a day whose prime rate has changed."""
    reached = Q()
    for change in changes:
        if change.rate == PRIME:
            # The late charge is at the rate of the day after the due date, even if interest stopped before that.
            since = Q(charged_date__gte=change.first_day) | Q(item__due_date=change.first_day - ONE_DAY)
            reached |= since & Q(item__due_date__lte=change.last_day)
    if reached:
        lock("statements")
        lock("ledger")
        debts = DefaultedDebt.objects.filter(reached)
        if debts.update(last_allocation=-1):
            _watch(now, _owners(OpenItem.objects.filter(defaulted__in=debts)))


def follow_taken_out(now: datetime, items: Sequence[OpenItem]) -> None:
    """Take back the charges on debts that were brought forward by mistake. The caller holds the locks."""
    debts = DefaultedDebt.objects.filter(item__in=items)
    if debts.update(last_allocation=-1):
        debtors = _owners(OpenItem.objects.filter(defaulted__in=debts))
        _watch(now, debtors)  # a corrected debt joins the default before that can close
        for organisation in debtors:
            follow_account(now, organisation)


def _watch(now: datetime, accounts: QuerySet[Organisation]) -> None:
    if is_before_first_period(now):  # the earlier system still collects
        return
    due = OpenItem.objects.filter(organisation__in=accounts, amount__gt=0, due_date__lte=last_due_date(now))
    for organisation in accounts.filter(pk__in=waiting_credits().values("organisation")).order_by("id"):
        credit_wrong_charges(now, organisation)
    # A debt that is settled by now may still have been settled late.
    paid_late = Sum("allocations__amount", filter=Q(allocations__payment__date__gt=F("due_date")))
    changed = DefaultedDebt.objects.filter(item__allocations__id__gt=F("last_allocation"))
    owed = OpenItem.objects.filter(outstanding__lt=0).values("organisation")
    unseen = due.filter(Q(defaulted=None) | Q(defaulted__in=changed), organisation__in=owed)
    for item in unseen.alias(paid_late=paid_late).filter(paid_late__gt=0).order_by("due_date", "id"):
        set_off_before_late_money(now, item)
    owing = due.filter(Q(outstanding__gt=0) | Q(defaulted__written_off__gt=0)).values("organisation")
    for organisation in _owners(OpenItem.objects.filter(outstanding__lt=0, organisation__in=owing)):
        set_off_account(SCHEDULER, now, organisation)
    late = due.filter(defaulted=None).alias(paid_late=paid_late).filter(Q(outstanding__gt=0) | Q(paid_late__gt=0))
    for item in late.order_by("due_date", "id"):
        _put_in_default(now, item)
    debts = DefaultedDebt.objects.alias(charged=Coalesce("charged_date", "item__due_date"))
    stale = debts.filter(
        Q(last_allocation=-1)  # it is new, or its rate has changed
        | Q(item__allocations__id__gt=F("last_allocation"))
        | Q(status=DefaultedDebt.Status.UNPAID, is_charges=False, charged__lt=last_month_end(now))
    )
    for organisation in _owners(OpenItem.objects.filter(organisation__in=accounts, defaulted__in=stale)):
        follow_account(now, organisation)
    follow_refunds(now)


def _owners(items: QuerySet[OpenItem]) -> QuerySet[Organisation]:
    return Organisation.objects.filter(pk__in=items.values("organisation")).order_by("id")


def _put_in_default(now: datetime, item: OpenItem) -> None:
    """Add a debt to its debtor's default, which is opened if there is none."""
    own = PaymentDefault.objects.filter(organisation=item.organisation)
    case = own.filter(item=item).first()  # a program opened it
    due = f"{format_money(item.amount)} was due by close of business on {item.due_date}."
    if old := BroughtForward.of(item):
        due += f" It was billed as {old}."
    if case is None and (case := own.filter(state__in=JOINABLE).order_by(F("closed_at").desc(), "id").first()):
        make_move(SCHEDULER, now, case, "join", note=f"{item}: {due}")
    if case is None:
        case = PaymentDefault(organisation=item.organisation, title=f"{item} was not paid on time", item=item)
        open_case(SCHEDULER, now, DEFAULT, case, note=due)
    case.debts.create(item=item, last_allocation=-1)


# Released names
from settlement.defaults.interest import charge_through as charge_through
from settlement.defaults.interest import late_costs as late_costs
