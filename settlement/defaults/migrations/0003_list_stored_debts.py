"""Give each stored default its one debt, as already worked out, so that the upgrade itself bills nothing."""

from datetime import date
from typing import Any

from django.db import migrations
from django.db.models import Max, Q

from iso_core.intervals import local_date

STATUSES = {"paid": "late", "closed": "late", "mistaken": "on_time"}


def list_debts(apps: Any, schema_editor: Any) -> None:
    model = apps.get_model
    pending = model("statements", "PendingItem").objects.order_by("id")
    for case in model("defaults", "PaymentDefault").objects.filter(debts=None).select_related("item").order_by("pk"):
        item, own = case.item, Q(reference=case.number) | Q(reference__startswith=f"{case.number}/")
        events = model("cases", "Event").objects.filter(case_id=case.pk).order_by("id")
        debt = model("defaults", "DefaultedDebt")(
            case=case,
            item=item,
            status=STATUSES.get(case.state, "unpaid"),
            last_allocation=item.allocations.aggregate(last=Max("id"))["last"] or 0,
            **{
                name: getattr(case, name) for name in ("interest", "late_charge", "charged_date", "levied", "recovered")
            },
        )
        if case.levied is not None:
            levied_at = events.filter(move="levy").values_list("at", flat=True).last() or case.moved_at
            posted = model("ledger", "Journal").objects.filter(posted_at__lte=levied_at).values("reference")
            earlier = model("ledger", "Payment").objects.filter(reference__in=posted)
            debt.levied_date = local_date(levied_at)
            debt.last_payment_before_levy = earlier.aggregate(last=Max("id"))["last"] or 0
        if event := events.filter(move="accelerate").last():
            _link_acceleration(model, debt, local_date(event.at))
        is_behind = case.levied is not None and case.levied - item.outstanding != case.recovered
        if debt.status == "unpaid" and (is_behind or not item.outstanding):
            debt.last_allocation = 0  # money has come that the scheduler has yet to see
        debt.save()
        for share in case.shares.select_related("charge"):
            share.debt, share.amount = debt, share.charge.amount
            share.save()
            theirs = pending.filter(own, organisation=share.charge.organisation_id)
            share.items.set(theirs.filter(code__in=["default_charge", "default_refund"]))
        for cost in pending.filter(own, organisation=case.organisation_id, code="collection_costs"):
            description = cost.description.removeprefix(f"{case.number}: ")
            case.costs.create(date=local_date(cost.created_at), amount=cost.amount, description=description)


def _link_acceleration(model: Any, debt: Any, day: date) -> None:
    taken = model("defaults", "DefaultedDebt").objects.exclude(acceleration=None).values("acceleration")
    own = model("ledger", "Acceleration").objects.filter(organisation=debt.case.organisation_id, start_date=day)
    if terms := own.exclude(pk__in=taken).order_by("id").first():
        debt.accelerated_date = day
        debt.acceleration, debt.accelerated_from, debt.accelerated_day = terms, terms.first_period, terms.business_day


class Migration(migrations.Migration):
    dependencies = [("defaults", "0002_debts_of_a_default")]

    operations = [migrations.RunPython(list_debts, migrations.RunPython.noop)]
