"""Credit (103.3): an organisation's settlement users ask and provide, and credit staff decide."""

from datetime import date
from decimal import Decimal

from iso_core.cases.operations import open_case
from settlement.credit.models import Deposit, SecurityDemand
from settlement.credit.operations import demands, finding, limits, monitoring, reviews, securities
from settlement.credit.workflows import DEMAND
from settlement.ledger.operations import record_receipt
from tests.actions.harness import SETTLERS, Ask, example
from tests.conftest import NOW, SYSTEM

ANALYSTS = {"iso_credit"}
WHY = {"note": "For good reason."}
AMOUNT = Decimal(1000)


@example("credit.rating", may=ANALYSTS)
def _(people):
    return Ask(people.genco.organisation, {"agency": "S&P", "rating": "A"})


@example("credit.file", may=ANALYSTS)
def _(people):
    figures = {"tariff": "0", "construction": "0", "ancillary": "0", "other": "500"}
    return Ask(people.genco.organisation, {**figures, "reason": "A study that is under way."})


@example("credit.guarantor", may=ANALYSTS)
def _():
    return Ask(data={"name": "Example Parent Ltd."})


def _requested(people):
    monitoring.set_rating(actor=SYSTEM, now=NOW, organisation=people.genco.organisation, agency="S&P", rating="A")
    return limits.request_limit(actor=people.genco, now=NOW, requested=AMOUNT)


def _recommended(people):
    case = _requested(people)
    limits.recommend(actor=people.credit, now=NOW, case=case, amount=AMOUNT)
    return case


@example("start.limit", may=SETTLERS)
def _():
    return Ask(data={"requested": "1000"}, names_owner=False)


@example("limit.recommend", may=ANALYSTS)
def _(people):
    return Ask(_requested(people), {"amount": "1000"})


@example("limit.grant", may=ANALYSTS | {"iso_approver"})
def _(people):
    return Ask(_recommended(people), people={"recommender": people.credit.user})


@example("limit.refuse", may=ANALYSTS | {"iso_approver"})
def _(people):
    return Ask(_recommended(people), WHY)


@example("limit.withdraw", may=SETTLERS)
def _(people):
    return Ask(_requested(people))


@example("limit.reduce", may=ANALYSTS)
def _(people):
    case = _recommended(people)
    limits.grant(actor=people.approver, now=NOW, case=case)
    return Ask(case, {"amount": "500", **WHY})


def _submitted(people):
    return securities.submit_security(actor=people.genco, now=NOW, form="cash", amount=AMOUNT)


def _held(people):
    case = _submitted(people)
    securities.accept_security(actor=people.credit, now=NOW, case=case)
    return case


@example("start.security", may=SETTLERS)
def _():
    return Ask(data={"form": "cash", "amount": "1000"}, names_owner=False)


@example("security.accept", may=ANALYSTS)
@example("security.reject", may=ANALYSTS)
@example("security.withdraw", may=SETTLERS)
def _(people):
    return Ask(_submitted(people), WHY)


@example("security.amend", may=SETTLERS)
def _(people):
    return Ask(_held(people), {"new_amount": "2000"})


@example("security.allow", may=ANALYSTS)
@example("security.disallow", may=ANALYSTS)
def _(people):
    case = _held(people)
    securities.amend(actor=people.genco, now=NOW, case=case, new_amount=2 * AMOUNT, new_expiry_date=None)
    return Ask(case, WHY)


@example("security.release", may=ANALYSTS)
def _(people):
    return Ask(_held(people))


CASHIERS, REASON = {"iso_settlement"}, {"reason": "The payer's letter says so."}


def _receive(people, memo=""):
    terms = {"reference": "W1", "day": NOW.date(), "amount": AMOUNT, "memo": memo}
    return record_receipt(actor=people.settlement, now=NOW, **terms)


@example("missing-deposits.move", may=CASHIERS)
def _(people):
    case = _held(people)
    _receive(people)
    return Ask(Deposit.of(case), {"receipt": "W1", **REASON})


@example("missing-deposits.bring-forward", may=ANALYSTS | CASHIERS)
def _(people):
    return Ask(Deposit.of(_held(people)), {"amount": "1000", "day": "2026-01-05", **REASON}, is_proposed=True)


@example("missing-deposits.excuse", may=ANALYSTS | CASHIERS)
def _(people):
    return Ask(Deposit.of(_held(people)), REASON, is_proposed=True)


@example("deposits.list-again", may=ANALYSTS | CASHIERS)
def _(people):
    return Ask(finding.excuse(actor=SYSTEM, now=NOW, row=Deposit.of(_held(people)), **REASON), REASON)


@example("deposits.take-out", may=CASHIERS)
def _(people):
    case = _held(people)
    _receive(people, case.number)
    return Ask(Deposit.of(case), {"receipt": "W1", **REASON})


def _proposed(people):
    case = SecurityDemand(organisation=people.genco.organisation, title="Security", ground="shortfall", amount=AMOUNT)
    return open_case(SYSTEM, NOW, DEMAND, case)


def _sent(people):
    terms = {"organisation": people.genco.organisation, "ground": "review", "amount": AMOUNT, **WHY}
    return demands.demand(actor=people.credit, now=NOW, **terms)


@example("start.demand", may=ANALYSTS)
def _(people):
    return Ask(data={"organisation": people.genco.organisation.reference, "ground": "review", "amount": "1000", **WHY})


@example("demand.send", may=ANALYSTS)
def _(people):
    monitoring.update_file(
        actor=SYSTEM, now=NOW, organisation=people.genco.organisation, reason="A study", other=AMOUNT
    )
    return Ask(SecurityDemand.objects.get(), {"amount": "1000"})


@example("demand.drop", may=ANALYSTS)
def _(people):
    return Ask(_proposed(people), WHY)


@example("demand.extend", may=ANALYSTS)
def _(people):
    return Ask(_sent(people), {"due_date": "2026-06-30"})


@example("demand.meet", may=ANALYSTS)
@example("demand.withdraw", may=ANALYSTS)
def _(people):
    return Ask(_sent(people), WHY)


@example("start.information", may=ANALYSTS)
def _(people):
    return Ask(
        data={"organisation": people.genco.organisation.reference, "wanted": "Accounts", "due_date": "2026-06-30"}
    )


@example("information.provide", may=SETTLERS)
@example("information.close", may=ANALYSTS)
def _(people):
    terms = {"organisation": people.genco.organisation, "wanted": "Accounts", "due_date": date(2026, 6, 30)}
    return Ask(reviews.request_information(actor=people.credit, now=NOW, **terms), WHY)


CHANGE = {"description": "A lender has called its loan.", "known_date": date(2026, 6, 15)}


def _reported(people):
    return reviews.report_change(actor=people.genco, now=NOW, **CHANGE)


@example("start.adverse-change", may=SETTLERS)
def _():
    return Ask(data=CHANGE, names_owner=False)


@example("start.learned-change", may=ANALYSTS)
def _(people):
    return Ask(data={"organisation": people.genco.organisation.reference, **CHANGE})


@example("adverse.demand", may=ANALYSTS)
def _(people):
    return Ask(_reported(people), {"amount": "1000", **WHY})


@example("adverse.close", may=ANALYSTS)
@example("adverse.suspend", may=ANALYSTS)
@example("adverse.terminate", may=ANALYSTS)
def _(people):
    return Ask(_reported(people), WHY)


@example("adverse.reinstate", may=ANALYSTS)
def _(people):
    case = _reported(people)
    reviews.change_standing(actor=people.credit, now=NOW, case=case, move="suspend", **WHY)
    return Ask(case, WHY)
