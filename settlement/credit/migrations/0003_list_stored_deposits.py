import re
from decimal import Decimal
from typing import Any

from django.db import migrations
from django.utils import timezone

# How a change of amount was noted on a security's timeline, which is the only record of what it was before.
CHANGE = re.compile(r"From \$([\d,]+\.\d\d) to \$([\d,]+\.\d\d)\.")


def stop_cash_expiring(apps: Any, schema_editor: object) -> None:
    """Take the expiry dates off cash, and hold again what had expired, so that it can be released or drawn."""
    cash = apps.get_model("credit", "Security").objects.filter(form="cash")
    now = timezone.now()
    for case in cash.filter(state="expired"):
        case.state, case.closed_at, case.moved_at, case.new_amount = "held", None, now, None
        case.save()
        text = f"Cash does not expire. It had been recorded as expiring on {case.expiry_date}."
        apps.get_model("cases", "Event").objects.create(
            case_id=case.pk, at=now, actor_name="Upgrade", title="Held again", text=text
        )
    renewals = apps.get_model("deadlines", "Deadline").objects.filter(key="renew", closed_at=None)
    renewals.filter(subject__in=cash.values("number")).update(closed_at=now, is_cancelled=True)
    cash.filter(closed_at=None).update(expiry_date=None, new_expiry_date=None)


def list_stored_deposits(apps: Any, schema_editor: object) -> None:
    """Note what each cash security and application is taken to have brought in. No money is moved."""
    deposits = apps.get_model("credit", "Deposit").objects
    for case in apps.get_model("credit", "Security").objects.filter(form="cash", deposit=None):
        notes = apps.get_model("cases", "Event").objects.filter(case=case.pk, move="allow")
        changes = [found.groups() for each in notes if (found := CHANGE.match(each.text))]
        falls = [Decimal(old.replace(",", "")) - Decimal(new.replace(",", "")) for old, new in changes]
        ended = sum(fall for fall in falls if fall > 0)
        if case.closed_at:
            deposits.create(case_id=case.pk, is_stored=True, ended=ended + case.amount)
        else:
            earlier = max(case.amount, case.new_amount or 0)
            deposits.create(case_id=case.pk, is_stored=True, ended=ended, earlier=earlier)
    applications = apps.get_model("applications", "Application").objects.filter(fee__gt=0, deposit=None)
    for case in applications.exclude(state__in=("draft", "discarded")):
        deposits.create(case_id=case.pk, is_stored=True, earlier=case.fee)


class Migration(migrations.Migration):
    dependencies = [("credit", "0002_deposits"), ("applications", "0001_initial"), ("deadlines", "0001_initial")]

    operations = [
        migrations.RunPython(stop_cash_expiring, migrations.RunPython.noop),
        migrations.RunPython(list_stored_deposits, migrations.RunPython.noop),
    ]
