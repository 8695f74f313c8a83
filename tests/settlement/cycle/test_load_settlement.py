"""Correcting load settlement invoices. $1,000 was shared 1 to 3, so with GST GENCO owes $262.50 and RETAIL $787.50."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.apps import apps
from django.db.models import Sum
from django.urls import reverse

from iso_core.accounts.models import Organisation
from iso_core.errors import Conflict, NeedsSecondPerson
from iso_core.intervals import Period
from iso_core.notices.models import Notice
from iso_core.proposals.models import Proposal
from iso_core.proposals.operations import approve
from settlement.books.balances import aged_items, chart_balances
from settlement.books.closing import close_month
from settlement.books.tax import gst_account, gst_by_participant
from settlement.cycle.auditing import audit
from settlement.cycle.load_settlement import cancel_load_settlement, correct_load_settlement
from settlement.cycle.yearly import invoice_load_settlement
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.ledger.models import Account, OpenItem, Posting
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.settlement.ledger.books import receive

YEAR = (date(2026, 1, 1), date(2026, 12, 31))
EARLY, LATE = on("2026-02-02"), on("2026-04-06")


def loads(people, **mwh):
    return {Organisation.objects.get(participant__code=who.upper()): Decimal(each) for who, each in mwh.items()}


def invoice(people, now, due_date):
    terms = {"costs": Decimal(1000), "volumes": loads(people, genco=1000, retail=3000), "due_date": due_date}
    invoice_load_settlement(actor=people.settlement, now=now, year=2025, **terms)


@pytest.fixture(autouse=True)
def _invoiced(people, load):
    load("rates", "name,effective_from,value\nprime_percent,2020-01-01,4\n")
    invoice(people, on("2026-01-15"), date(2026, 2, 13))


def seconded(people):
    return replace(people.settlement, seconded_by=people.approver)


def correct(people, costs, now=EARLY, **mwh):
    terms = {"costs": Decimal(costs), "volumes": loads(people, **mwh), "due_date": date(2026, 5, 15)}
    return correct_load_settlement(actor=seconded(people), now=now, year=2025, reason="Misread", **terms)


def cancel(people, now=EARLY):
    return cancel_load_settlement(actor=seconded(people), now=now, year=2025, reason="In error")


def balances():
    rows = Posting.objects.filter(account=Account.PARTICIPANTS).values_list("organisation__participant__code")
    return {code: str(total) for code, total in rows.annotate(Sum("amount")) if total}


def assert_books(taxable, collected):
    rows = gst_by_participant(*YEAR)
    assert (sum(row.taxable_charges for row in rows), sum(row.collected for row in rows)) == (taxable, collected)
    assert (gst_account(*YEAR).net_tax, audit()[1]) == (collected, [])


def test_103_6_8_a_correction_bills_each_agent_the_difference_from_its_fresh_share(people):
    correct(people, 1200, genco=1000, trader=2000)
    assert balances() == {"GENCO": "420.00", "TRADER": "840.00"}
    assert not OpenItem.objects.filter(organisation=people.retail.organisation).exclude(outstanding=0).exists()
    told = Notice.objects.get(event="invoice.corrected", organisation=people.genco.organisation)
    assert "$1,200.00 × 1,000 / 3,000 MWh, so from $250.00 to $400.00, and GST of $7.50" in told.body
    assert_books(1200, 60)


def test_corrections_in_turn_come_to_one_invoice_rounded_once(people):
    for costs in ("1004.36", "1008.72", "300", "1001.08"):
        correct(people, costs, genco=1000, retail=3000)
    assert balances() == {"GENCO": "262.78", "RETAIL": "788.35"}  # $250.27 + $12.51, and $750.81 + $37.54
    assert_books(Decimal("1001.08"), Decimal("50.05"))


def test_a_correction_is_taxed_as_the_invoice_was(people, load):
    load("rates", "name,effective_from,value\ngst_percent,2026-01-01,7\n")
    Organisation.objects.filter(participant__code="RETAIL").update(gst_exempt=True)
    correct(people, 2000, genco=1000, retail=3000)
    assert balances() == {"GENCO": "525.00", "RETAIL": "1575.00"}


@pytest.mark.parametrize("paid", ["0", "300", "787.50"])
@pytest.mark.parametrize("now", [EARLY, LATE])
def test_a_cancellation_leaves_nothing_owed_but_what_the_agent_paid(people, paid, now):
    if Decimal(paid):
        receive(people, "Wire", paid, "2026-01-20", "RETAIL", now=on("2026-01-20"))
    watch_payments(now=now)
    assert PaymentDefault.objects.exists() == (now == LATE)
    cancel(people, now)
    assert balances() == ({"RETAIL": f"{-Decimal(paid):.2f}"} if Decimal(paid) else {})
    assert OpenItem.objects.aggregate(left=Sum("outstanding"))["left"] == -Decimal(paid)
    assert set(PaymentDefault.objects.values_list("state", flat=True)) <= {"mistaken"}
    assert not PendingItem.objects.aggregate(charges=Sum("amount"))["charges"]
    assert_books(0, 0)


def test_an_invoice_that_was_paid_late_bears_no_interest_once_it_is_cancelled(people):
    receive(people, "Wire", "787.50", "2026-03-02", "RETAIL", now=on("2026-03-02"))
    watch_payments(now=on("2026-03-02"))
    assert PendingItem.objects.filter(organisation=people.retail.organisation).exists()
    cancel(people, LATE)
    assert (balances(), PendingItem.objects.aggregate(all=Sum("amount", default=0))["all"]) == (
        {"RETAIL": "-787.50"},
        0,
    )


def test_an_invoice_in_default_that_is_lowered_bears_interest_only_on_what_was_truly_owed(people):
    """Twice GENCO's load and half the costs leave both owing $262.50, which is what GENCO owed all along."""
    watch_payments(now=LATE)
    correct(people, 500, LATE, genco=3000, retail=3000)
    genco, retail = PaymentDefault.objects.order_by("organisation__participant__code")
    assert (retail.outstanding, retail.interest, retail.late_charge) == (
        Decimal("262.50"),
        genco.interest,
        genco.late_charge,
    )
    assert genco.interest > 0


def test_nothing_is_billed_twice_and_a_cancelled_year_can_be_invoiced_again(people):
    correct(people, 400, genco=1000, retail=3000)
    with pytest.raises(Conflict, match="already invoiced with those shares"):
        correct(people, 400, genco=1000, retail=3000)
    with pytest.raises(Conflict, match="already been invoiced"):
        invoice(people, EARLY, date(2026, 3, 2))
    with pytest.raises(NeedsSecondPerson):
        cancel_load_settlement(actor=people.settlement, now=EARLY, year=2025, reason="In error")
    cancel(people)
    with pytest.raises(Conflict, match="already cancelled"):
        cancel(people)
    invoice(people, EARLY, date(2026, 3, 2))
    assert balances() == {"GENCO": "262.50", "RETAIL": "787.50"}
    assert_books(1000, 50)


def test_a_correction_that_is_sent_twice_from_its_page_is_proposed_and_billed_once(people, client, api, time_machine):
    time_machine.move_to(EARLY)
    client.force_login(people.settlement.user)
    data = {"year": 2025, "costs": "100", "due_date": "2026-03-02", "reason": "Only one agent"}
    for _ in range(2):
        volumes = f"{people.genco.organisation.reference} 1000"
        client.post(reverse("books:load-settlement-invoices-correct"), data | {"volumes": volumes})
    assert "(RETAIL) from $750.00 to $0.00" in Proposal.objects.get().because
    approve(actor=people.approver, now=EARLY, proposal=Proposal.objects.get())
    assert balances() == {"GENCO": "105.00"}
    assert "from $250.00 to $100.00" in client.get(reverse("books:load-settlement-invoices")).text
    assert len(api(people.auditor.user).get(reverse("api-load-settlement-invoices-list")).json()["results"]) == 4


def test_a_correction_too_small_to_bear_a_cent_of_gst_is_reported_as_taxable(people):
    correct(people, "1000.04", genco=1000, retail=3000)
    assert_books(Decimal("1000.04"), 50)


def test_cancelling_overdue_invoices_changes_nothing_in_the_months_that_are_closed(people):
    def reports(day=date(2026, 3, 31)):
        return chart_balances(day), aged_items(day), gst_by_participant(YEAR[0], day)

    watch_payments(now=on("2026-04-01"))
    terms = {"period": Period(2026, 3), "with_earlier": True, "reason": "No bank statements"}
    close_month(actor=seconded(people), now=on("2026-04-02"), **terms)
    closed = reports()
    cancel(people, LATE)
    assert (reports(), balances()) == (closed, {})
    assert_books(0, 0)


@pytest.fixture
def starts_from(people, client, time_machine):
    time_machine.move_to(EARLY)
    client.force_login(people.settlement.user)

    def get(**query):
        initial = client.get(reverse("books:load-settlement-invoices-correct"), query).context["form"].initial
        return tuple(str(initial.get(name, "")) for name in ("year", "costs", "volumes"))

    return get


def test_correcting_a_year_starts_from_that_year_as_it_stands(people, starts_from):
    assert starts_from() == ("2025", "1000.00", "GENCO 1000\nRETAIL 3000")
    correct(people, 750, genco="1000.25", trader="2000.5")  # GENCO's share is $250 still, so it gets no document
    terms = {"costs": Decimal(80), "volumes": loads(people, retail=5), "due_date": date(2026, 3, 2)}
    invoice_load_settlement(actor=people.settlement, now=EARLY, year=2024, **terms)
    assert starts_from() == ("2025", "750.00", "GENCO 1000.25\nTRADER 2000.5")
    assert starts_from(year=2024) == ("2024", "80.00", "RETAIL 5")
    cancel(people)
    assert [starts_from(), starts_from(year=2025)] == [("2024", "80.00", "RETAIL 5"), ("2025", "", "")]
    assert starts_from(year="x") == ("x", "", "")


def test_a_year_whose_loads_were_not_kept_starts_from_its_invoices(starts_from):
    apps.get_model("cycle", "LoadSettlementYear").objects.all().delete()
    assert starts_from() == ("2025", "1000.00", "GENCO 1000\nRETAIL 3000")


def test_an_agent_is_named_by_the_id_that_the_list_shows(people, api, time_machine):
    time_machine.move_to(EARLY)
    data = {"year": 2025, "costs": "100", "due_date": "2026-03-02", "reason": "Only one agent"}
    client, url = api(people.settlement.user), "/api/v1/load-settlement-invoices/correct/"
    for volumes, fault in ((f"GENCO 1\n{people.genco.organisation.reference} 2", "twice"), ("NOBODY 1", "has that")):
        assert fault in client.post(url, data | {"volumes": volumes}).text
    assert client.post(url, data | {"volumes": "genco 1000"}).status_code == 202
    approve(actor=people.approver, now=EARLY, proposal=Proposal.objects.get())
    assert balances() == {"GENCO": "105.00"}
