"""Reporting the items that have no line code, and what putting one right leaves on record."""

from functools import partial

from iso_core.accounts.roles import Role
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import set_deadline
from iso_core.notices.models import Notice
from settlement.statements.held import cancel_item, recode_item, report_held_items
from settlement.statements.models import PendingItem
from settlement.statements.queries import held_items
from tests.conftest import on
from tests.settlement.checks import audited, deadlines, locks, refused, who_may
from tests.settlement.defaults.scenes import seconded
from tests.settlement.statements.test_reading import statement

FRIDAY = on("2025-03-07")


def item(organisation, reference, code="record_fee", **terms):
    terms = {"description": reference, "amount": 1, "created_at": FRIDAY, **terms}
    row = PendingItem(organisation=organisation, code=code, reference=reference, **terms)
    return PendingItem.objects.bulk_create([row])[0]


def status(held):
    return deadlines(f"pending item {held.pk}", FRIDAY)["unknown_code"]


def test_only_unbilled_items_with_an_unknown_code_are_held_oldest_first(organisation):
    first, second = item(organisation, "A"), item(organisation, "B")
    item(organisation, "C", "records_fee")
    item(organisation, "D", statement=statement(organisation))
    assert list(held_items()) == [first, second]


def test_staff_are_told_once_of_each_held_item_and_have_until_the_next_business_day(organisation):
    first, _ = item(organisation, "A", pk=11), item(organisation, "B", pk=12)
    set_deadline(FRIDAY, "Another", "other", title="Another", due_at=FRIDAY, roles=[Role.ISO_CREDIT], url="/")
    assert locks(lambda: report_held_items(now=FRIDAY))[0] == "held items"
    report_held_items(now=FRIDAY)
    bodies = Notice.objects.filter(event="pending_item.held").order_by("id").values_list("body", flat=True)
    assert [each[-1] for each in bodies] == ["A", "B"]
    open_ones = Deadline.objects.filter(key="unknown_code", closed_at=None)
    assert [(each.due_at, each.roles) for each in open_ones] == [(on("2025-03-10", "17:00"), ["iso_settlement"])] * 2
    assert deadlines("Another", FRIDAY) == {"other": "open"}
    for code, expected in (("records_fee", "met"), ("withdrawn_fee", "open")):
        PendingItem.objects.filter(pk=first.pk).update(code=code)
        report_held_items(now=FRIDAY)
        assert status(first) == expected


def test_settlement_staff_recode_an_item_whatever_another_organisation_has_under_that_reference(people):
    held = item(people.retail.organisation, "A")
    item(people.genco.organisation, "A", "records_fee")
    report_held_items(now=FRIDAY)
    recode = partial(recode_item, now=FRIDAY, code="records_fee")
    assert who_may(people, lambda actor: recode(actor=actor, item=held_items().get())) == {"iso_settlement"}
    assert locks(lambda: recode(actor=people.settlement, item=held))[0] == "statements"
    assert (status(held), audited("statements.item_recoded")) == ("met", [None])


def test_settlement_staff_cancel_an_item_once(people):
    held, other = (item(people.retail.organisation, reference) for reference in "AB")
    report_held_items(now=FRIDAY)
    cancel = partial(cancel_item, now=FRIDAY, item=held, reason="A slip")
    assert who_may(people, lambda actor: cancel(actor=actor)) == {"iso_settlement"}
    assert locks(lambda: cancel(actor=seconded(people, people.settlement)))[0] == "statements"
    assert (status(held), status(other), audited("statements.item_cancelled")) == ("met", "open", [None])
    with refused("conflict", "not held"):
        cancel(actor=seconded(people, people.settlement))
