from dataclasses import replace

from settlement.statements.held import cancel_item, recode_item
from settlement.statements.models import PendingItem
from tests.conftest import NOW


def test_putting_one_held_item_right_leaves_the_organisation_s_other_items_alone(people):
    terms = {"organisation": people.retail.organisation, "description": "A fee", "amount": 1, "created_at": NOW}
    _, mistyped, stray = PendingItem.objects.bulk_create(
        PendingItem(code=code, reference=reference, **terms)
        for code, reference in (("records_fee", "A"), ("record_fee", "B"), ("record_fee", "C"))
    )
    recode_item(actor=people.settlement, now=NOW, item=mistyped, code="records_fee")
    cancel_item(actor=replace(people.settlement, seconded_by=people.approver), now=NOW, item=stray, reason="A slip")
    assert dict(PendingItem.objects.values_list("reference", "code")) == {"A": "records_fee", "B": "records_fee"}
