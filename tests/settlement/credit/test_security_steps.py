"""What each step on a security checks first, and what follows from it (103.3(6) and (7), 103.7(5))."""

from datetime import date
from decimal import Decimal
from functools import partial

from iso_core.cases.operations import set_case_deadline
from iso_core.cases.workflows import Side
from iso_core.deadlines.operations import watch_deadlines
from registration.participants.changes import set_standing
from registration.participants.hooks import termination_blockers
from settlement.credit.operations import securities
from tests.conftest import SYSTEM, on
from tests.settlement.checks import deadlines, due, fresh, locks, participant, refused, undone
from tests.settlement.credit.cash import accept, submit
from tests.settlement.credit.deposit_rows import CENT, cash, demanded, resize, security
from tests.settlement.credit.example import MILLION, granted
from tests.settlement.ledger.books import NOW, owe, receive

LETTER = {"form": "letter_of_credit", "issuer": "Example Bank", "reference": "LC 1"}


def release(people, case):
    securities.release(actor=people.credit, now=NOW, case=case)


def test_every_step_takes_the_credit_lock_and_then_the_ledger_s_and_a_submission_its_own(people):
    for state, operation, actor, terms in (
        ("submitted", securities.accept_security, people.credit, {}),
        ("submitted", securities.turn_down, people.retail, {"move": "withdraw"}),
        ("held", securities.amend, people.retail, {"new_amount": CENT, "new_expiry_date": None}),
        ("amending", securities.allow_change, people.credit, {}),
        ("amending", securities.disallow_change, people.credit, {"note": "No"}),
        ("held", securities.release, people.credit, {}),
    ):
        case = security(people.retail, state, new_amount=200)
        assert locks(partial(operation, actor=actor, now=NOW, case=case, **terms))[:2] == ["credit", "ledger"]
    assert locks(lambda: submit(people))[0] == "submitted securities"


def test_103_3_6_a_copy_is_accepted_only_while_the_other_is_not_held(people):
    first, second = (security(who, "submitted", **LETTER) for who in (people.genco, people.retail))
    accept(people, first)
    with refused("same_instrument", f"already held as {first}"):
        accept(people, second)


def test_103_3_6_1_c_a_guarantee_is_accepted_only_within_its_guarantor_s_limit(people, load):
    load("ratings", "participant,agency,rating\nGENCO,S&P,BBB-\n")
    allow = partial(securities.accept_security, actor=people.credit, now=NOW, rated=people.genco.organisation)
    with refused("over_limit"):
        allow(case=security(people.retail, "submitted", 10 * MILLION + CENT, "guarantee"))
    allow(case=(case := security(people.retail, "submitted", 10 * MILLION, "guarantee")))
    assert (case.state, case.rated) == ("held", people.genco.organisation)


def test_103_3_7_4_accepting_security_or_an_increase_meets_a_demand_at_once_and_missing_one_is_a_default(people):
    asked = [demanded(people.retail, is_prepayment=False, cover_needed=needed) for needed in (100, 150, 151)]
    case = accept(people, security(people.retail, "submitted", **LETTER))
    assert [fresh(each).state for each in asked] == ["met", "sent", "sent"]
    resize(people, case, 150)
    assert [fresh(each).state for each in asked] == ["met", "met", "sent"]
    watch_deadlines(now=on("2025-04-30", "17:01"))
    assert fresh(asked[2]).state == "defaulted"


def test_each_cent_that_the_organisation_has_overdue_stops_a_release_or_reduction_and_nothing_else_does(people):
    who = people.retail
    case = security(who, **LETTER)
    owe(who, 1, 5)
    receive(people, "W1", 5)
    owe(who, 2, -5)
    owe(who, 3, 5, due="2025-04-10")
    owe(people.genco, 4, 5)
    with undone():
        release(people, fresh(case))
        assert fresh(case).state == "released"
    owe(who, 5, CENT)
    owe(who, 6, 7)
    for step in (partial(release, people), partial(resize, people, amount="99.99")):
        with undone(), refused("still_needed") as caught:
            step(fresh(case))
        assert list(caught.value.details) == ["$0.01 is overdue on LS-000005.", "$7.00 is overdue on LS-000006."]
    resize(people, case, 100)
    assert case.state == "held"


def test_a_second_record_of_cash_is_released_unchecked_only_if_the_ledger_holds_nothing_for_it(people):
    terms = {"issuer": "Example Bank", "reference": "W1"}
    funded, empty = cash(people.retail, held=CENT, terms=terms), cash(people.retail, terms=terms)
    owe(people.retail, 1, 5)
    with refused("still_needed"):
        release(people, funded)
    release(people, empty)
    assert empty.state == "released"


def test_a_renewal_leaves_the_deadline_for_release_running(people):
    case = accept(people, security(people.retail, "submitted", expiry_date=date(2025, 6, 30), **LETTER))
    set_case_deadline(NOW, case, "release", title="Release", rule="", side=Side.ISO, due_at=on("2025-05-09"))
    securities.amend(actor=people.retail, now=NOW, case=case, new_amount=case.amount, new_expiry_date=date(2025, 7, 31))
    securities.allow_change(actor=people.credit, now=NOW, case=case)
    assert (due(case, "renew"), deadlines(case, NOW)["release"]) == (on("2025-07-01", "17:00"), "open")


def test_103_7_5_a_drawing_leaves_the_rest_held_and_on_a_closed_security_changes_only_the_amount(people):
    for state, left, after, move in (
        ("amending", CENT, "held", "realise"),
        ("held", 0, "realised", "realise"),
        ("expired", 40, "expired", ""),
    ):
        case = security(people.retail, state, **LETTER)
        securities.draw_down(SYSTEM, NOW, case, Decimal(left), "Drawn")
        event = case.events.last()
        assert (fresh(case).state, fresh(case).amount, event.move, event.text) == (after, left, move, "Drawn")


def test_a_drawing_that_is_undone_goes_back_to_its_security_which_is_held_again_unless_it_has_ended(people):
    today, yesterday = date(2025, 4, 10), date(2025, 4, 9)
    for state, expiry_date, after, renewal in (
        ("realised", None, "held", None),
        ("realised", today, "held", "open"),
        ("realised", yesterday, "expired", "cancelled"),
        ("held", today, "held", None),
        ("released", yesterday, "released", None),
    ):
        case = security(people.retail, state, 10, expiry_date=expiry_date, **LETTER)
        securities.restore(SYSTEM, NOW, case, Decimal(30), "Undone")
        case = fresh(case)
        assert (case.state, case.amount, deadlines(case, NOW).get("renew")) == (after, 40, renewal)
        assert (case.closed_at is None, case.events.filter(text="Undone").count()) == (after == "held", 1)


def test_only_its_own_outstanding_demands_stop_a_termination_which_ends_its_unsecured_credit(people, load):
    load("ratings", "participant,agency,rating\nRETAIL,S&P,A\n")
    limit, own = granted(people, people.retail, 1), demanded(people.retail)
    demanded(people.retail, state="met")
    demanded(people.genco)
    blockers = [each for answer in termination_blockers(NOW, participant("RETAIL")) for each in answer]
    assert [each for each in blockers if "demand" in each] == [f"The demand {own} is outstanding."]
    set_standing(people.registration, NOW, participant("RETAIL"), "terminated", "SR-000001")
    assert fresh(limit).state == "ended"
