"""How a default shows in the GST report, and in staff's lists."""

from decimal import Decimal

from iso_core.deadlines.operations import watch_deadlines
from iso_core.notices.models import Notice
from settlement.books.tax import gst_by_participant
from settlement.defaults.billing import invoice_charges, raise_item
from settlement.statements.models import PendingItem
from settlement.statements.rules import COLLECTION_COSTS, INTEREST, LATE_CHARGE
from tests.conftest import on
from tests.settlement.books.scenes import IN_APRIL
from tests.settlement.defaults.scenes import small  # noqa: F401


def test_the_gst_report_keeps_interest_on_a_default_s_invoice_exempt(small):  # noqa: F811
    """$110 of interest and a late charge of $20 are free of GST, and $100 of costs bears 5%."""
    now = on("2025-04-07")
    PendingItem.objects.all().delete()
    for code, amount in {INTEREST: 110, LATE_CHARGE: 20, COLLECTION_COSTS: 100}.items():
        raise_item(now, small, small.organisation, code, "A charge", Decimal(amount))
    invoice_charges(now, small)
    (row,) = gst_by_participant(*IN_APRIL)
    assert (row.taxable_charges, row.exempt_charges, row.collected) == (100, 130, 5)


def test_staff_s_lists_and_notices_give_an_organisation_s_id_with_its_name(people, small, client):  # noqa: F811
    named = "Example Retail Inc. (RETAIL)"
    client.force_login(people.auditor.user)
    pages = ("/cases/", "/cases/?q=RETAIL", small.get_absolute_url(), "/queue/?view=all", "/audit/")
    assert [each for each in pages if named not in client.get(each).text] == []
    watch_deadlines(now=on("2025-03-31"))
    to_staff = Notice.objects.filter(organisation=None, reference__in=[small.number, "LS-000001"])
    assert {each.reference for each in to_staff if named in each.body} == {small.number, "LS-000001"}
