"""Remedies where no payment need have been missed (103.3(11), 103.7(5)(b), (6)(3), (7), (9) and 201.1(8)(2))."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from iso_core.cases.operations import open_case
from iso_core.deadlines.models import Deadline
from iso_core.intervals import hours_between
from registration.applications.models import StandingReview
from registration.applications.workflows import REVIEW
from registration.participants.changes import set_standing
from settlement.credit.models import SecurityDemand
from settlement.credit.operations import demands, remedies, reviews
from settlement.defaults import realising
from settlement.defaults.models import PaymentDefault
from settlement.ledger.corrections import record_return, record_void
from settlement.ledger.models import Payment
from settlement.ledger.queries import collateral_held
from settlement.ledger.refunds import refund
from settlement.statements.adjustments import add_pending
from settlement.tariff.models import Qualification, ServiceSuspension
from settlement.tariff.operations import requests, suspensions
from settlement.tariff.statements import issue_tariff
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, load_month
from tests.settlement.checks import fresh, locks, offered, participant, refused, sees, told, who_may
from tests.settlement.credit.example import granted, held
from tests.settlement.credit.test_demands import demand
from tests.settlement.defaults.choosing import NOW, choose, collateral, money, said
from tests.settlement.defaults.scenes import account, assert_sound, paid
from tests.settlement.defaults.test_old_cases import adverse, register_again
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.defaults.test_realised_money import letter
from tests.settlement.defaults.test_remedies import default_on
from tests.settlement.ledger.books import owe
from tests.settlement.tariff.conftest import readings, set_up


def missed(people, now=NOW):
    case = demand(people)
    demands.meet_demands(now, case.organisation)
    return fresh(case)


def use(people, remedy, case, **terms):
    return remedy(**{"actor": people.credit, "now": NOW, "case": case, "note": "So", **terms})


def realise(people, under, security, **terms):
    terms = {"actor": people.credit, "now": NOW, "note": "A receiver is appointed", "is_insolvent": True, **terms}
    return realising.realise_security(under=under, security=security, **terms)


def test_103_3_11_a_missed_demand_and_no_other_offers_the_remedies_of_103_7(people, load):
    set_up(load)("A")
    case = missed(people)
    assert set(offered(people, case, "defaulted")) == {
        "meet",
        "withdraw",
        "suspend",
        "suspend_access",
        "terminate",
        "close",
    }
    assert who_may(people, lambda actor: use(people, remedies.suspend, case, actor=actor)) == {"iso_credit"}
    with refused("conflict"):
        use(people, remedies.suspend, demand(people, now=NOW))


@pytest.mark.parametrize("ending", ["security", "reinstate", "meet", "withdraw", "close"])
def test_103_7_9_a_suspension_for_a_missed_demand_ends_credit_and_is_lifted_when_the_demand_ends(people, load, ending):
    load("ratings", "participant,agency,rating\nRETAIL,S&P,A\n")
    limit, case = granted(people, people.retail, 5), missed(people)
    use(people, remedies.suspend, case, end_credit=True)
    assert (participant("RETAIL").status, fresh(limit).state) == ("suspended", "ended")
    assert fresh(case).registration_suspended
    if ending == "security":
        held(people, people.retail, 1, now=NOW)
    elif ending == "reinstate":
        use(people, remedies.reinstate, case)
    else:
        use(people, demands.end_demand, case, move=ending)
    assert (participant("RETAIL").status, fresh(case).closed_at) == ("active", None if ending == "reinstate" else NOW)


def test_a_participant_stays_suspended_for_its_default_when_a_demand_lets_go(people, small):
    case = missed(people)
    use(people, remedies.suspend, case)
    choose(people, "suspend", small)
    use(people, demands.end_demand, case, move="close")
    assert participant("RETAIL").suspended_under == [small.number]


def test_103_7_8_termination_for_a_missed_demand_comes_with_a_statement_and_other_demands_can_close(people):
    owe(people.retail, 1, 500, due="2025-04-30")
    first, second = missed(people), missed(people)
    use(people, remedies.suspend, second)
    use(people, remedies.terminate, first)
    assert (first.state, "Total at 2025-04-14: $500.00" in said(first, "state")) == ("terminated", True)
    use(people, demands.end_demand, second, move="close")
    assert (second.state, participant("RETAIL").status) == ("closed", "terminated")


def test_103_7_5_b_an_insolvent_s_cash_is_drawn_for_what_it_owes_though_nothing_is_due(people):
    item, security, under = owe(people.retail, 1, 1000, due="2025-04-30"), collateral(people, 5000), adverse(people)
    add_pending(NOW, under.organisation, "participation_fee", "Fee", "A fee", Decimal(100))
    with refused("no_grounds"):
        realise(people, under, security, is_insolvent=False)
    with refused("too_much"):
        realise(people, under, security, amount=Decimal("1105.01"))
    assert who_may(people, lambda actor: realise(people, under, fresh(security), actor=actor)) == {"iso_credit"}
    case = realise(people, under, security)
    assert (case.amount, case.left_on_the_account, fresh(item).outstanding) == (1105, 105, 0)  # the fee bears GST
    assert (collateral_held(security.number), account("bank"), PaymentDefault.objects.exists()) == (3895, 5000, False)
    assert (told("realisation.open"), sees(people.retail, case), sees(people.genco, case)) == (["RETAIL"], True, False)
    with refused("nothing_owed"):
        realise(people, under, security)
    use(people, realising.give_back, case)
    assert (collateral_held(security.number), fresh(security).amount) == (4000, 4000)
    assert_sound()


def test_201_1_8_2_security_is_realised_for_unbilled_energy_only_while_the_suspension_is_in_force(people, load):
    load_month(load)
    security, now = letter(people, 400_000), on("2025-03-04")
    review = StandingReview(organisation=security.organisation, title="Review", grounds=[], reply_date=now.date())
    open_case(SYSTEM, now, REVIEW, review, state="suspended")
    with refused("no_grounds"):  # as while a dispute stays it
        realise(people, review, security, now=now)
    set_standing(SYSTEM, now, participant("RETAIL"), "suspended", review.number)
    case = realise(people, review, security, now=now, is_insolvent=False)
    assert (case.ground, case.amount, case.left_on_the_account) == ("standing", 356_328, 356_328)  # February's bill
    assert (account("bank"), account("participants"), fresh(security).amount) == (356_328, -356_328, 43_672)
    assert refund(actor=people.settlement, now=now, payment=case.drawing.payment, reason="Unneeded").amount == -356_328
    assert_sound()


@pytest.mark.parametrize(
    ("undo", "terms", "state"), [(record_void, {}, "withdrawn"), (record_return, {"day": NOW.date()}, "sent")]
)
def test_a_realisation_is_undone_with_its_money(people, undo, terms, state):
    item, security = owe(people.retail, 1, 1000, due="2025-04-30"), letter(people, 5000)
    case = realise(people, missed(people), security, restore=True)
    undo(actor=people.settlement, now=NOW, payment=case.drawing.payment, reason="The issuer's word", **terms)
    assert (fresh(item).outstanding, fresh(security).amount, account("bank")) == (1000, 5000, 0)
    assert SecurityDemand.objects.get(ground="restore").state == state
    assert_sound()


@pytest.mark.parametrize("payer", ["RETAIL", ""])
def test_an_issuer_s_wire_that_is_already_posted_is_the_realisation_and_is_not_posted_twice(people, payer):
    item, security, under = owe(people.retail, 1, 1000, due="2025-04-30"), letter(people, 5000), adverse(people)
    wire = money(people, "WIRE", 600, "2025-04-14", payer=payer, memo="Draw on LC-7741")
    with refused("may_be_posted"):
        realise(people, under, security)
    case = realise(people, under, security, receipt=wire)
    assert (case.exposure, fresh(item).outstanding, fresh(security).amount) == (1000, 400, 4400)
    assert (account("bank"), Payment.objects.get().kind) == (600, "realised")


def test_nobody_s_security_is_realised_under_another_s_case(people):
    owe(people.retail, 1, 1000, due="2025-04-30")
    with refused("conflict"):
        realise(people, adverse(people), collateral(people, 5000, people.genco))


def test_103_7_7_d_a_service_is_suspended_with_notice_until_every_case_lets_go(people, load, small, client, api):
    serve = set_up(load)
    service, other, case = serve("A"), serve("B", participant="GENCO"), missed(people)
    with refused("conflict"):
        use(people, remedies.suspend_access, small, service=other)
    for under in (small, case):
        use(people, remedies.suspend_access, under, service=service)
    with refused("conflict"):
        use(people, remedies.suspend_access, small, service=service)
    assert (told("access.open"), told("service.standing")) == (["RETAIL"] * 2, ["ISO"] * 2)
    assert (serve("A", start_date="2025-01-01").is_suspended, other.is_suspended) == (True, False)
    with refused("service_suspended"):
        hours = hours_between(date(2025, 4, 16), date(2025, 4, 16))
        requests.request_transaction(
            actor=people.retail, now=NOW, qualification=Qualification(service=service), hours=hours, mw=Decimal(1)
        )
    listed = api(people.retail.user).get("/api/v1/tariff-services/").json()["results"]
    assert {(each["point"], each["is_suspended"]) for each in listed} == {("A", True)}
    client.force_login(people.retail.user)
    assert "System access is suspended" in client.get(reverse("tariff:point", args=["A"])).text
    use(people, demands.end_demand, case, move="withdraw")
    assert service.is_suspended
    use(people, suspensions.restore, ServiceSuspension.objects.get(closed_at=None))
    assert (service.is_suspended, len(told("service.standing"))) == (False, 3)
    assert "System access is suspended" not in client.get(reverse("tariff:point", args=["A"])).text


@pytest.mark.parametrize("day", ["2025-03-28", "2025-04-15"])
def test_a_service_is_restored_when_its_default_closes_or_turns_out_not_to_be_one(people, load, small, day):
    service = set_up(load)("A")
    use(people, remedies.suspend_access, small, service=service)
    paid(people, 36_500, day, entered="2025-04-15")
    if day == "2025-04-15":
        assert service.is_suspended
        choose(people, "close", small, day)
    assert not service.is_suspended


def test_the_pages_of_the_remedies_show_their_cases(people, load, client):
    service, under = set_up(load)("A"), adverse(people)
    owe(people.retail, 1, 1000, due="2025-04-30")
    security, case = collateral(people, 5000), missed(people)
    client.force_login(people.credit.user)
    assert f"{security} Cash deposit, $5,000.00" in client.get(reverse("cases:new-realisation")).text
    assert "Suspend system access" in client.get(case.get_absolute_url()).text
    assert "$1,000.00" in client.get(realise(people, under, security).get_absolute_url()).text
    use(people, remedies.suspend_access, under, service=service)
    assert "Restore the service" in client.get(ServiceSuspension.objects.get().get_absolute_url()).text
    use(people, reviews.close_change, under)
    assert not service.is_suspended


def test_103_7_5_tariff_charges_that_are_not_yet_billed_can_be_realised_for_until_they_are(people, load):
    serve, now = set_up(load), on("2025-03-04")
    for point, code in (("G", "RETAIL"), ("H", "GENCO")):
        serve(point, "STS", code, loss_factor_percent=1)
        load("point-readings", readings(point, 100))
    security, under = letter(people, 100_000), adverse(people)
    case = realise(people, under, security, now=now)
    assert case.amount == 35_280  # losses of 1% on 100 MW for 672 hours at $50, with GST
    assert "GENCO" not in case.events.first().text
    issue_tariff(actor=SYSTEM, now=on("2025-03-21"), period=FEBRUARY, override=True)
    with refused("nothing_owed"):
        realise(people, under, security, now=on("2025-03-24"))


def test_a_service_that_an_adverse_change_suspended_is_restored_when_the_demand_that_answers_it_is_met(people, load):
    service, under = set_up(load)("A"), adverse(people)
    use(people, remedies.suspend_access, under, service=service)
    use(people, reviews.demand_remedy, under, amount=Decimal(1_000_000))
    assert service.is_suspended
    held(people, people.retail, 1, now=NOW)
    assert not service.is_suspended


@pytest.mark.parametrize("grounds", [adverse, missed])
def test_201_1_11_a_case_that_ended_an_earlier_registration_is_no_ground_to_suspend_access(people, load, grounds):
    service, case = set_up(load)("A"), grounds(people)
    use(people, remedies.terminate, case)
    register_again(people)
    with refused("conflict"):
        use(people, remedies.suspend_access, fresh(case), service=service)


def realised_and_demanded_back(people, under, security, amount, now=NOW):
    return fresh(realise(people, under, security, amount=Decimal(amount), restore=True, now=now).drawing).demand


@pytest.mark.parametrize(
    ("paid_date", "entered", "state"),
    [
        ("2025-03-05", "2025-04-15", "withdrawn"),
        ("2025-03-05", "2025-04-22", "withdrawn"),
        ("2025-03-06", "2025-04-15", "sent"),
    ],
)
def test_103_7_6_nothing_is_to_be_restored_if_a_missed_prepayment_proves_to_have_been_paid_in_time(
    people, paid_date, entered, state
):
    owe(people.retail, 1, 1000, due="2025-04-30")
    security, under = collateral(people, 5000), demand(people, is_prepayment=True)
    demands.meet_demands(NOW, under.organisation)
    restoring = realised_and_demanded_back(people, fresh(under), security, 1000)
    demands.meet_demands(on(entered), under.organisation)
    paid(people, 1_000_000, paid_date, entered, memo=under.number)
    demands.meet_demands(on(entered), under.organisation)
    assert (fresh(under).state, fresh(restoring).state) == ("met", state)
    assert not Deadline.objects.filter(subject=restoring.number).exclude(missed_at=None).exists()
    assert_sound()


def test_103_7_6_what_followed_from_missing_a_groundless_demand_to_restore_goes_with_it(people):
    owe(people.retail, 1, 1000, due="2025-04-30")
    security, under, later = collateral(people, 5000), demand(people, is_prepayment=True), on("2025-04-22")
    demands.meet_demands(NOW, under.organisation)
    first = realised_and_demanded_back(people, fresh(under), security, 600)
    demands.meet_demands(later, under.organisation)
    use(people, remedies.suspend, fresh(first), now=later)
    second = realised_and_demanded_back(people, fresh(first), security, 400, later)
    paid(people, 1_000_000, "2025-03-05", "2025-04-23", memo=under.number)
    demands.meet_demands(on("2025-04-23"), under.organisation)
    assert (fresh(first).state, fresh(second).state) == ("withdrawn", "withdrawn")
    assert participant("RETAIL").status == "active"


def test_every_way_to_suspend_takes_the_lock_on_loads_first_because_a_transfer_may_lapse(people):
    demanded, changed = missed(people), adverse(people)
    assert locks(lambda: use(people, remedies.suspend, demanded))[:2] == ["loads", "credit"]
    assert locks(lambda: use(people, reviews.change_standing, changed, move="suspend"))[0] == "loads"


def test_201_1_11_no_case_offers_to_suspend_or_terminate_a_participant_that_is_terminated(people, load):
    load("rates", PRIME)
    cases = [(missed(people), "defaulted"), (adverse(people), "reported"), (default_on(people.retail, 1), "overdue")]
    assert all({"suspend", "terminate"} <= offered(people, *each).keys() for each in cases)
    set_standing(SYSTEM, NOW, participant("RETAIL"), "terminated", "SR-1")
    assert all(offered(people, *each).keys().isdisjoint({"suspend", "terminate"}) for each in cases)
    with refused("conflict", "already terminated"):
        use(people, remedies.suspend, fresh(cases[0][0]))


def test_103_7_6_nothing_is_to_be_restored_under_a_missed_demand_that_staff_withdraw(people):
    owe(people.retail, 1, 1000, due="2025-04-30")
    security, under = collateral(people, 5000), missed(people)
    restoring = realised_and_demanded_back(people, under, security, 1000)
    use(people, demands.end_demand, fresh(under), move="withdraw")
    assert fresh(restoring).state == "withdrawn"
    assert Deadline.objects.get(subject=under.number, key="deliver").status_at(NOW) == "cancelled"
