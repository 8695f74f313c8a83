"""January 2025 to February 2026, by the scheduler. GENCO supplies 20 MWh an hour at $50; RETAIL and FAILS use 10."""

from datetime import date, time
from decimal import Decimal

from django.db import connection
from django.db.models import Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.business_days.rules import BusinessCalendar
from iso_core.cases.operations import make_move
from iso_core.intervals import Period, at_local
from iso_core.money import ZERO
from registration.participants.models import Participant
from settlement.credit.models import Deposit
from settlement.credit.operations import securities
from settlement.cycle.models import Preparation
from settlement.cycle.operations import accept_imbalance, approve_finals, run_calendar
from settlement.defaults import operations as remedies
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.disputes import operations as disputes
from settlement.ledger.models import OpenItem, Payment, Posting
from settlement.ledger.operations import pay_out, record_receipt
from settlement.ledger.queries import balance
from settlement.metering.queries import readings
from settlement.runs.queries import pinned_basis
from settlement.runs.rules import energy
from settlement.statements.adjustments import find_metering_fault
from settlement.statements.drafting import billed_so_far
from settlement.statements.models import Issue, PendingItem, Statement, StatementLine
from tests.market import ASSET_HEADER, billed, organisation_of, prices, volumes

JANUARY, CALENDAR = Period(2025, 1), BusinessCalendar()
RATES = """name,effective_from,value
trading_charge,2020-01-01,0.50
prime_percent,2020-01-01,4
bank_rate_percent,2020-01-01,2.15
"""


def day(period, number, hour=12):
    return at_local(CALENDAR.after(period.last_date, number), time(hour))


class Books:
    """What must hold after every step."""

    def __init__(self):
        self.seen, self.checked = {}, set()

    def check(self):
        connection.check_constraints()
        assert (Posting.objects.aggregate(total=Sum("amount"))["total"] or 0) == 0
        for participant in Participant.objects.all():
            own = {"organisation": participant.organisation_id}
            owed = sum(OpenItem.objects.filter(**own).values_list("outstanding", flat=True), ZERO)
            assert balance(participant.organisation) == owed - sum(
                Payment.objects.filter(**own).values_list("unapplied", flat=True)
            )
        issued = {("statement", row["id"]): row for row in Statement.objects.values()}
        issued |= {("line", row["id"]): row for row in StatementLine.objects.values()}
        assert {key: issued.get(key) for key in self.seen} == self.seen
        self.seen = issued
        last_billed = {
            month: run for each in Issue.objects.filter(kind="final").order_by("id") for month, run in each.runs.items()
        }
        for month, run_id in last_billed.items():
            basis = pinned_basis(run_id)
            fresh = energy.lines(
                basis, energy.settle_hours(basis, readings(basis.holding_ids, basis.hours, basis.readings_through))
            )
            assert billed_so_far(Period.parse(month)) == {line[:3]: line[3:] for line in fresh}


def test_fourteen_months_with_corrections_a_late_payer_a_failure_a_recovery_and_a_dispute(people, load, member):
    load("assets", f"{ASSET_HEADER}\nExample Mill,MILL,Sink,Active,Example Failure Ltd.,FAILS,load\n")
    load("rates", RATES)
    books, failing, finals = Books(), Actor.of(member(organisation_of("FAILS"), Role.ADMINISTRATOR)), {}
    cash = securities.submit_security(actor=failing, now=day(JANUARY, 1), form="cash", amount=Decimal(81_780))
    securities.accept_security(actor=people.credit, now=day(JANUARY, 1), case=cash)
    Deposit.objects.update(is_stored=True, earlier=cash.amount)  # it came before the ledger had a collateral account

    def pay(code, now, amount=None):
        owed = OpenItem.objects.filter(organisation=organisation_of(code), outstanding__gt=0).aggregate(
            total=Sum("outstanding")
        )["total"]
        if amount or owed:
            record_receipt(
                actor=people.settlement,
                now=now,
                reference=f"{code} {now}",
                day=now.date(),
                amount=amount or owed,
                payer=code,
            )

    for period in map(JANUARY.shifted, range(14)):
        month = str(period)
        load("pool-prices", prices(period.hours))
        load(
            "volumes",
            volumes(
                period.hours,
                {"GENCO,GEN1": 20, "RETAIL,LOAD1": 10} | ({"FAILS,MILL": 10} if month <= "2025-06" else {}),
            ),
        )
        if corrected := {"2025-03": 12, "2025-05": 11, "2025-09": 211}.get(month):  # January's first hour, three times
            load("volumes", volumes(JANUARY.hours[:1], {"RETAIL,LOAD1": corrected}))
        if month == "2025-09":
            find_metering_fault(
                actor=people.settlement,
                now=day(period, 1),
                participant=people.retail.organisation.participant,
                period=JANUARY,
                reason="Seal",
            )
        for number in (5, 12, 15):
            watch_payments(now=day(period, number))
            run_calendar(now=day(period, number))
            if number == 5 and month > "2025-06":  # the plant still supplies what the mill no longer takes
                accept_imbalance(actor=people.settlement, now=day(period, 5), period=period, reason="The mill shut")
                run_calendar(now=day(period, 5))
            if number == 12:
                approve_finals(
                    actor=people.approver,
                    now=day(period, 13),
                    period=period,
                    seen_digest=Preparation.objects.get(period=period).digest,
                )
            books.check()
        finals[month] = Issue.objects.get(period=period, kind="final")

        if month == "2025-07":  # FAILS never paid June's $381,780
            case, now = (
                PaymentDefault.objects.get(organisation=failing.organisation, item__period=period.shifted(-1)),
                day(period, 16),
            )
            remedies.realise(actor=people.credit, now=now, case=case, security=cash)
            remedies.levy(actor=people.credit, now=now, case=case)
            remedies.terminate(actor=people.credit, now=now, case=case, note="Insolvent")
        if month == "2025-10":
            pay("FAILS", day(period, 16), Decimal(90_000))
            line = finals[month].statements.get(participant_code="GENCO").lines.first()
            dispute = disputes.dispute_line(actor=people.genco, now=day(period, 16), line=line, basis="Short")
            make_move(people.counsel, day(period, 17), dispute, "acknowledge", accountable="A Vice President")
            disputes.rule_on(
                actor=people.counsel,
                now=day(period, 18),
                case=dispute,
                move="decide",
                outcome="upheld",
                credit=Decimal(700),
                note="So",
            )
        books.check()

        for code in (
            "GENCO",
            "TRADER",
            *(["RETAIL"] if month != "2025-02" else []),
            *(["FAILS"] if month < "2025-06" else []),
        ):
            pay(code, day(period, 20))
        pay_out(
            actor=people.settlement,
            now=day(period, 20),
            references=OpenItem.objects.values_list("reference", flat=True),
        )
        watch_payments(now=day(period, 20, 18))
        if month == "2025-02":  # due on Friday 28 March
            pay("RETAIL", at_local(date(2025, 3, 31), time(12)))
        books.check()

    def amount(month, code, key):
        return billed(finals[month], code)[key]

    assert amount("2025-03", "RETAIL", ("2025-01", "interim", "energy_purchased")) == "100.00"
    assert amount("2025-05", "RETAIL", ("2025-01", "final", "energy_purchased")) == "-50.00"
    assert amount("2025-09", "RETAIL", ("2025-01", "post_final", "energy_purchased")) == "10000.00"
    assert (
        amount("2025-09", "RETAIL", ("2025-09", "", "interest")) == "243.41"
    )  # $10,100 at 3.65%, 3 March to 29 October: 241 days
    assert amount("2025-03", "RETAIL", ("2025-03", "", "interest")) == "390.50"  # $356,328 at 10% for 4 days
    assert amount("2025-03", "RETAIL", ("2025-03", "", "late_charge")) == "195.25"
    for code, charged, refunded in (("GENCO", "200000.00", "-60000.00"), ("RETAIL", "100000.00", "-30000.00")):
        assert amount("2025-08", code, ("2025-08", "", "default_charge")) == charged
        assert amount("2025-11", code, ("2025-11", "", "default_refund")) == refunded
    assert amount("2025-11", "GENCO", ("2025-11", "", "dispute_adjustment")) == "-700.00"
    assert amount("2025-12", "TRADER", ("2025-12", "", "participation_fee")) == "150.00"
    landed = StatementLine.objects.filter(statement__issue__kind="final").exclude(reference="")
    assert sorted(landed.values_list("amount", flat=True)) == sorted(
        PendingItem.objects.exclude(statement=None).values_list("amount", flat=True)
    )
    assert [balance(organisation_of(code)) for code in ("GENCO", "RETAIL", "TRADER")] == [0, 0, 0]
