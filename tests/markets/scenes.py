"""Rows of the small energy market around `NOW`, which is the start of HE 13 on 15 June 2026."""

from datetime import date, timedelta
from decimal import Decimal

from iso_core.intervals import hour_of, start_of
from markets.directives.operations import issue_directive
from markets.dispatch.operations import enter_demand
from markets.interties.emergency import tag_emergency_import
from markets.interties.operations import offer_interchange, submit_tag
from markets.outages.operations import report_outage
from markets.reserves import procuring, qualifying
from markets.reserves.models import Commitment
from settlement.tariff.models import DosTransaction, Qualification, Service
from tests.conftest import NOW
from tests.markets.conftest import held, set_up

THIS_HOUR = hour_of(NOW)
BEFORE = NOW - timedelta(days=2)  # every gate of today is still open
MOTHBALL = {"outage_type": "mothball", "attested_by": "The president", "return_days": 0}
TAG = {"tag": "T1", "mw": 100, "source_authority": "BC", "sink_authority": "AB", "carries_reserves": True}


def hours(first, count=1):
    """Return some hours, counting from this one."""
    return range(THIS_HOUR + first, THIS_HOUR + first + count)


def ready_to_dispatch(people, load):
    set_up(people, load)("GEN1", "300 @ 10", now=BEFORE, hours=hours(0))
    enter_demand(actor=people.controller, now=NOW, mw=Decimal(100))


def directive(people, kind="must_run", now=NOW, **terms):
    return issue_directive(actor=people.controller, now=now, kind=kind, asset=held("GEN1"), mw=Decimal(50), **terms)


def an_import(people, ahead=0):
    terms = {"asset": held("IMP1"), "hours": hours(ahead), "path": "BC", "mw": Decimal(100)}
    return offer_interchange(actor=people.trader, now=BEFORE, **terms)[0]


def e_tag(people, row, minutes_ahead):
    now = start_of(row.hour) - timedelta(minutes=minutes_ahead)
    return submit_tag(actor=people.trader, now=now, row=row, **TAG | {"mw": Decimal(100)})


def emergency_import(people):
    terms = {"asset": held("IMP1"), "hour": THIS_HOUR, "path": "BC", **TAG, "mw": Decimal(100)}
    return tag_emergency_import(actor=people.controller, now=NOW, **terms).transaction


def outage(people, its_hours=None, now=NOW, **terms):
    """Report an outage of GEN1, by default a planned one of 120 MW that starts in 120 days."""
    usual = {"outage_type": "planned", "mw": Decimal(120), "nature": "Work", "contacts": "Desk", "late_reason": "Crack"}
    its_hours = its_hours or hours(120 * 24, 48)
    return report_outage(actor=people.genco, now=now, asset=held("GEN1"), hours=its_hours, **usual | terms)


def application(people, code="GEN1", product="spinning"):
    terms = {"asset": held(code), "product": product, "mw": Decimal(20), "evidence": "A test"}
    return qualifying.apply_to_qualify(actor=people.genco, now=BEFORE, **terms)


def qualified(people, code="GEN1", product="spinning"):
    case = application(people, code, product)
    qualifying.qualify(actor=people.controller, now=BEFORE, case=case, mw=case.mw, may_substitute=True)
    return case


def requirement(people, ahead=72, market="active", product="spinning"):
    """Ask for reserve on peak, on the day of the hour that is `ahead`. The bid is $12.34."""
    terms = {"period": "on_peak", "product": product, "mw": Decimal(20), "activation_percent": Decimal(10)}
    return procuring.post_requirement(
        actor=people.controller, now=BEFORE, hours=hours(ahead), market=market, bid_price=Decimal("12.34"), **terms
    )


def reserve_offer(people, wanted, price=1):
    terms = {"mw": Decimal(20), "price": Decimal(price), "activation_price": Decimal(50)}
    return procuring.submit_reserve_offer(
        actor=people.genco, now=BEFORE, asset=held("GEN1"), requirement=wanted, **terms
    )


def commitment(people, ahead=0, market="active", product="spinning"):
    qualified(people, product=product)
    reserve_offer(people, requirement(people, 0, market, product))
    procuring.clear_sessions(now=NOW)
    return Commitment.objects.get(hour=THIS_HOUR + ahead)


def opportunity_service(load, participant, mw, dos_type="7_minutes", hour=THIS_HOUR):
    """Store an approved Rate DOS transaction for eight hours from one, at a point of its own."""
    point = f"P{Service.objects.count()}"
    header = "point,participant,rate,start_date,contract_mw,substation_fraction"
    load("services", f"{header}\n{point},{participant},DTS,2020-01-01,20,1")
    service, at = Service.objects.get(point=point), start_of(hour)
    terms = {"organisation": service.organisation, "service": service, "mw": mw, "opened_at": at, "moved_at": at}
    under = Qualification.objects.create(
        number=f"DQ-{point}", state="qualified", dos_type=dos_type, last_date=date(2030, 1, 1), **terms
    )
    return DosTransaction.objects.create(
        number=f"DT-{point}", state="approved", under=under, first_hour=hour, stop_hour=hour + 8, **terms
    )
