"""RETAIL consumed 400,000 MWh in January and February 2025, at $80, and is rated A and Baa1."""

from datetime import date
from decimal import Decimal

from settlement.credit.operations import limits, securities
from settlement.credit.positions import Market
from tests.conftest import on
from tests.market import FEBRUARY, organisation_of, prices, volumes

TODAY, NOW = date(2025, 3, 3), on("2025-03-03")  # a Monday
MILLION = Decimal(10**6)


def load_example(load):
    for period in (FEBRUARY.shifted(-1), FEBRUARY):
        load(
            "volumes",
            volumes(period.hours, {"RETAIL,LOAD1": 0, "GENCO,GEN1": 10}),
            volumes(period.hours[:1], {"RETAIL,LOAD1": 200_000}),
        )
    load("pool-prices", prices(range(FEBRUARY.hours.start, FEBRUARY.shifted(1).hours.stop), "80.00"))
    load("ratings", "participant,agency,rating\nRETAIL,S&P,A\nRETAIL,Moody's,Baa1\n")


def position(code="RETAIL", day=TODAY, **options):
    return Market(day, **options).position(organisation_of(code))


def recommended(people, member, millions, rated=None):
    case = limits.request_limit(actor=member, now=NOW, requested=millions * MILLION)
    limits.recommend(actor=people.credit, now=NOW, case=case, amount=millions * MILLION, rated=rated)
    return case


def granted(people, member, millions, rated=None):
    case = recommended(people, member, millions, rated)
    limits.grant(actor=people.approver, now=NOW, case=case)
    return case


def held(people, member, millions, rated=None, now=NOW, **terms):
    case = securities.submit_security(actor=member, now=now, amount=millions * MILLION, **{"form": "cash", **terms})
    securities.accept_security(actor=people.credit, now=now, case=case, rated=rated)
    return case
