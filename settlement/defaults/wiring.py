from datetime import timedelta

from iso_core.jobs.schedules import periodic
from settlement.credit.models import Security
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.ledger.hooks import reversal_blockers
from settlement.ledger.models import OpenItem, Payment

periodic("watch payments", every=timedelta(minutes=5))(watch_payments)


@reversal_blockers.register
def _relied_on(payment: Payment, items: list[OpenItem]) -> list[str]:
    """A debt has only one default, which cannot be opened again."""
    cases = PaymentDefault.objects.filter(item__in=items).exclude(state="overdue").select_related("item").order_by("id")
    drawn = Security.objects.filter(number=payment.reference.rpartition("/")[0])  # as `realise` names its receipts
    return [
        *(f"{case}, the default on {case.item}, has been paid or shared among participants." for case in cases),
        *(f"It was drawn from the security {each}." for each in drawn),
    ]
