"""Providing, changing, renewing and releasing financial security (103.3(2) and (6), 201.1(10)(2))."""

from datetime import date
from decimal import Decimal
from functools import partial

from iso_core.cases.operations import make_move
from iso_core.deadlines.models import Deadline
from registration.participants.changes import set_standing
from registration.participants.models import Tenure
from settlement.credit.operations import monitoring, securities
from tests.conftest import on
from tests.settlement.checks import (
    SETTLERS,
    deadlines,
    deadlines_after,
    due,
    fresh,
    locks,
    offered,
    participant,
    refused,
    undone,
    who_may,
)
from tests.settlement.credit.example import MILLION, NOW, TODAY, held, position
from tests.settlement.credit.test_cover import LETTER
from tests.settlement.credit.test_demands import CREDIT, oblige, submit
from tests.settlement.ledger.books import owe


def amend(who, case, millions, expiry=None, now=NOW):
    securities.amend(actor=who, now=now, case=case, new_amount=millions * MILLION, new_expiry_date=expiry)


def change(people, case, millions, expiry=None, now=NOW):
    amend(people.retail, case, millions, expiry, now)
    securities.allow_change(actor=people.credit, now=now, case=case)


def test_a_participant_offers_and_amends_its_own_security_and_credit_staff_decide_within_a_business_day(people):
    assert who_may(people, lambda actor: submit(actor, 1)) == SETTLERS
    case = submit(people.retail, 1)
    assert (due(case, "decide"), deadlines_after(people.retail, NOW, case, "withdraw")) == (
        on("2025-03-04", "17:00"),
        {"decide": "cancelled"},
    )
    assert [offered(people, case, state) for state in ("submitted", "held", "amending")] == [
        {"accept": CREDIT, "reject": CREDIT, "withdraw": SETTLERS},
        {"amend": SETTLERS, "release": CREDIT},
        {"allow": CREDIT, "disallow": CREDIT, "release": CREDIT},
    ]
    credit = {"actor": people.credit, "now": NOW, "case": case}
    assert locks(lambda: securities.accept_security(**credit))[0] == "credit"
    assert who_may(people, lambda actor: amend(actor, case, 2), outsider=people.genco) == SETTLERS
    amend(people.retail, case, 2)
    assert locks(lambda: securities.allow_change(**credit))[0] == "credit"
    assert locks(lambda: securities.release(**credit))[0] == "credit"
    assert case.state == "released"


def test_103_3_6_1_only_cash_needs_no_issuer_and_a_letter_s_issuer_needs_a_rating_of_a_minus(people):
    offer = partial(securities.submit_security, actor=people.retail, now=NOW, amount=MILLION)
    for terms, code in (
        ({"form": "guarantee"}, "incomplete"),
        (LETTER | {"issuer_agency": ""}, "incomplete"),
        (LETTER | {"issuer_rating": "AAA+"}, "bad_rating"),
        (LETTER | {"issuer_rating": "NR"}, "weak_issuer"),
        (LETTER | {"expiry_date": date(2025, 3, 2)}, "expired"),
    ):
        with refused(code):
            offer(**terms)
    case = offer(**LETTER | {"issuer_rating": "a3", "expiry_date": TODAY})
    assert (case.title, case.issuer_rating) == ("Letter of credit from Example Bank", "A3")
    with refused("forbidden"):
        securities.accept_security(actor=people.retail, now=on("2025-03-04"), case=case)
    with refused("expired"):
        securities.accept_security(actor=people.credit, now=on("2025-03-04"), case=case)


def test_103_3_6_1_c_a_guarantee_rests_on_another_company_s_rating_and_grows_only_within_it(people, load):
    load("ratings", "participant,agency,rating\nRETAIL,S&P,A\nGENCO,S&P,BBB-\n")
    guarantee, parent = {"form": "guarantee", "issuer": "Parent"}, people.genco.organisation
    for rated in (None, people.retail.organisation):
        with undone(), refused("incomplete"):
            held(people, people.retail, 1, rated, **guarantee)
    assert held(people, people.retail, 1, parent).rated is None  # cash rests on nobody
    case = held(people, people.retail, 6, parent, **guarantee)
    change(people, case, 10)
    with undone(), refused("over_limit"):
        change(people, case, Decimal("10.000001"))
    load("ratings", "participant,agency,rating\nGENCO,S&P,BB+\n")
    change(people, case, 10, date(2026, 1, 1))  # a renewal asks no more of the guarantor
    assert (case.amount, position().security_held) == (10 * MILLION, MILLION)


def test_103_3_7_5_old_terms_count_until_a_change_is_accepted_and_a_change_to_nothing_is_a_release(people):
    case = held(people, people.retail, 5, expiry_date=date(2025, 12, 31), **LETTER)
    with refused("expired"):
        amend(people.retail, case, 5, date(2025, 3, 2))
    amend(people.retail, case, 9, TODAY)
    assert position().security_held == 5 * MILLION
    with refused("expired"):
        securities.allow_change(actor=people.credit, now=on("2025-03-04"), case=case)
    securities.disallow_change(actor=people.credit, now=NOW, case=case, note="No")
    assert (case.state, case.amount, case.new_amount) == ("held", 5 * MILLION, None)
    stale = fresh(case)
    amend(people.retail, case, 0, date(2026, 12, 31))
    securities.allow_change(actor=people.credit, now=NOW, case=stale)
    assert (stale.state, position().security_held, deadlines(case, NOW)["renew"]) == ("released", 0, "cancelled")


def test_103_3_2_2_security_that_is_needed_is_not_released_but_can_be_renewed_while_cover_is_short(people):
    case = held(people, people.retail, 5)
    oblige(people, people.retail, 6)
    with refused("still_needed"):
        securities.release(actor=people.credit, now=NOW, case=case)
    change(people, case, 5)
    assert (case.state, position().shortfall) == ("held", MILLION)


def test_103_3_2_2_renewal_is_due_30_days_before_expiry_or_on_the_day_if_that_has_come(people):
    case = held(people, people.retail, 1, expiry_date=date(2025, 4, 2), **LETTER)  # 30 days from today
    assert due(case, "renew") == on("2025-04-02", "17:00")
    change(people, case, 2, date(2025, 4, 2))
    assert Deadline.objects.filter(key="renew").count() == 1
    change(people, case, 2, date(2025, 4, 3))
    statuses = [each.status_at(NOW) for each in Deadline.objects.filter(key="renew").order_by("id")]
    assert (due(case, "renew"), statuses) == (on("2025-03-04", "17:00"), ["met", "open"])


def test_a_security_is_recorded_as_expired_on_the_day_after_its_last(people):
    case, lasting = held(people, people.retail, 1, expiry_date=TODAY, **LETTER), held(people, people.retail, 1)
    unaccepted = securities.submit_security(
        actor=people.retail, now=NOW, amount=2 * MILLION, expiry_date=TODAY, **LETTER
    )
    for day, state in (("2025-03-03", "held"), ("2025-03-04", "expired")):
        monitoring.recalculate(now=on(day))
        assert [fresh(each).state for each in (case, lasting, unaccepted)] == [state, "held", "submitted"]


def test_201_1_10_2_the_30_days_to_release_start_once_a_terminated_participant_has_no_obligation_left(people):
    Tenure.objects.all().delete()  # nobody has ever held an asset, so no statement is awaited
    own, staying, debtor = (held(people, who, 1) for who in (people.retail, people.genco, people.trader))
    make_move(people.credit, NOW, submit(people.retail, 1), "reject")
    owe(people.trader, 1, 5)
    update = partial(monitoring.update_file, actor=people.credit, organisation=own.organisation, reason="So")
    parts = dict.fromkeys(("tariff", "construction", "ancillary", "other"), 0)
    update(now=NOW, other=Decimal(1))
    for code in ("RETAIL", "TRADER"):
        set_standing(people.registration, NOW, participant(code), "terminated", "SR-000001")
    for part in parts:
        update(now=NOW, **parts | {part: Decimal("0.01")})
    assert not Deadline.objects.filter(key="release").exists()
    update(now=on("2025-03-10"), **parts)
    monitoring.recalculate(now=on("2025-03-11"))
    assert Deadline.objects.values_list("subject", "due_at").get(key="release") == (
        own.number,
        on("2025-04-09", "17:00"),
    )
    with refused("needs_second_person", "unpaid"):
        securities.release(actor=people.credit, now=NOW, case=debtor)
    securities.release(actor=people.credit, now=NOW, case=staying)


def test_201_1_10_2_the_30_days_start_at_termination_if_nothing_is_owed_then(people):
    Tenure.objects.all().delete()
    case = held(people, people.retail, 1, expiry_date=date(2025, 12, 31), **LETTER)
    set_standing(people.registration, NOW, participant("RETAIL"), "terminated", "SR-000001")
    assert due(case, "release") == on("2025-04-02", "17:00")
    securities.release(actor=people.credit, now=NOW, case=case)
    assert deadlines(case, NOW) == {"decide": "met", "renew": "cancelled", "release": "met"}
