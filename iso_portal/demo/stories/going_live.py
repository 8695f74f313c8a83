"""The market is taken over from an earlier system, with one of each kind of opening file.

That system billed the month before the first period. Its bills agree with ours but for a meter that it read low, a
solar park that it forgot, and some rounding, and the month's interim basis puts those right.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from iso_core.intervals import Period, local_date
from iso_core.people.contacts import invite_contacts
from iso_core.people.models import Invitation
from iso_portal.demo.cast import COMPANIES
from iso_portal.demo.stage import Stage
from iso_portal.demo.stories.cash import pay_by_run
from iso_portal.demo.stories.settlement import load_volumes
from iso_portal.demo.weather import invent
from settlement.disputes.models import Dispute
from settlement.disputes.operations import finish, rule_on
from settlement.opening.setup.first_period import set_first_period
from settlement.runs.models import Run
from settlement.runs.operations import settle
from settlement.runs.rules.codes import ENERGY_SUPPLIED

READ_LOW, FORGOTTEN, ROUNDED = "MAK3", "NEV3", ("JAC5", "UNI2")
# The earlier system's headings, which somebody has to match to our columns.
OLD_HEADINGS = {
    "participant": "Cust No",
    "period": "Bill Cycle",
    "asset": "Svc Point",
    "code": "Chg Type",
    "amount": "Net Due",
    "mwh": "Billed Qty",
}


def story(stage: Stage) -> None:
    first = stage.periods[0]
    last_elsewhere = first.shifted(-1)
    stage.at(stage.opening, lambda now: set_first_period(actor=stage.actor("admin"), now=now, period=first))
    for scene in (_load_register, _load_contacts, _load_cover, _load_waivers):
        stage.at(stage.opening, partial(scene, stage))
    dates = stage.calendar.settlement_dates(last_elsewhere)
    for of_a_month in (_run_in_parallel, _load_balances, _load_disputes):
        stage.on(dates.final, partial(of_a_month, stage, last_elsewhere))
    stage.on(stage.calendar.after(dates.final, 4), partial(_decide_dispute, stage))
    stage.on(dates.settlement, partial(_settle_balances, stage, last_elsewhere), hour=14)
    stage.on(first.first_date, partial(_invite, stage, ["CHIM"]))  # nobody answers, and it expires
    stage.ago(1, partial(_invite, stage, ["FABL", "NEVR", "WIRE"]))


def _load_register(stage: Stage, now: datetime) -> None:
    """Add a marketer that is suspended and cannot be reached, a generator that has left, and an agent."""
    officer, today = stage.actor("registration"), local_date(now)
    header = "Asset Name,Asset ID,Asset Type,Kind,Operating Status,Pool Participant Name,Pool Participant ID"
    assets = [
        ("Brigadoon forward sales", "BRI-", "Source", "forward", "Active", "Brigadoon Energy Marketing Ltd.", "BRIG"),
        ("Atlantis tidal plant", "ATL1", "Source", "generator", "Retired", "Atlantis Tidal Power Inc.", "ATLA"),
    ]
    stage.load(stage.system, now, "assets", "dormant-assets.csv", header, assets)
    statuses = [
        ("ATLA", "terminated", "2011-04-01", "", today - timedelta(days=400)),
        ("BRIG", "suspended", "2016-09-12", today - timedelta(days=30), ""),
        ("MAKE", "active", "2009-01-05", "", ""),
    ]
    header = "participant,status,registered_date,suspended_date,last_date"
    stage.load(officer, now, "statuses", "statuses.csv", header, statuses)
    agent = ("NEVR", "", "Rumpelstiltskin Back Office Ltd.", "settlement", today - timedelta(days=200))
    stage.load(officer, now, "agents", "agents.csv", "participant,agent,agent_name,scope,start_date", [agent])


def _load_contacts(stage: Stage, now: datetime) -> None:
    """Give each company of the cast a billing e-mail and somebody to invite. The retailer's is already a user."""
    rows = [
        (
            code,
            "retailer@demo.example" if code == "MAKE" else f"clerk@{code.lower()}.example",
            f"{code} settlement clerk (demo)",
            "settlement",
            f"payables@{code.lower()}.example",
        )
        for code in (company.code for company in COMPANIES)
    ]
    header = "participant,email,name,roles,billing_email"
    stage.load(stage.actor("registration"), now, "contacts", "contacts.csv", header, rows)


def _invite(stage: Stage, codes: list[str], now: datetime) -> None:
    invited = invite_contacts(actor=stage.actor("registration"), now=now, only=codes)
    # Nobody is to be mailed invented history.
    Invitation.objects.filter(email__in=[each.email for each in invited]).update(awaits_mail=False)


def _load_cover(stage: Stage, now: datetime) -> None:
    analyst, expiry = stage.actor("credit"), stage.today + timedelta(days=200)
    securities = [
        ("NEVR", "cash", 50_000, "DEP-0117", "", "", "", ""),
        ("WIRE", "letter_of_credit", 250_000, "LC-88231", "Bank of Erewhon", expiry, "S&P", "A+"),
    ]
    header = "participant,form,amount,reference,issuer,expiry_date,issuer_agency,issuer_rating"
    stage.load(analyst, now, "securities", "securities.csv", header, securities)
    stage.load(analyst, now, "ratings", "old-ratings.csv", "participant,agency,rating", [("OGOP", "Fitch", "BBB")])
    stage.load(analyst, now, "credit-limits", "credit-limits.csv", "participant,amount", [("OGOP", 2_000_000)])


def _load_waivers(stage: Stage, now: datetime) -> None:
    granted = local_date(now) - timedelta(days=120)
    row = {
        "reference": "WV-0412",
        "participant": "OGOP",
        "state": "granted",
        "opened_date": granted - timedelta(days=45),
        "state_date": granted,
        "relief": "waiver",
        "section": "502.8",
        "requirement": "Telemetry every two seconds.",
        "facility": "Ogopogo hydro 3",
        "effective_date": granted,
        "expiry_date": stage.today + timedelta(days=240),
        "conditions": "Report the unit's output by telephone when asked.",
        "milestones": f"{stage.today + timedelta(days=90)} Fibre link in service",
    }
    stage.load(stage.actor("compliance"), now, "waivers", "waivers.csv", ",".join(row), [list(row.values())])


def _run_in_parallel(stage: Stage, month: Period, now: datetime) -> None:
    """Settle the earlier system's last month, and load what it billed."""
    analyst, market = stage.actor("settlement"), invent(month.hours)
    stage.load_prices(now, market, month.hours)
    load_volumes(stage, market, month, now)
    rows = _as_billed_elsewhere(settle(actor=analyst, now=now, period=month))
    stage.load(analyst, now, "billed", f"old-billing-{month}.csv", ",".join(OLD_HEADINGS.values()), rows, OLD_HEADINGS)


def _as_billed_elsewhere(run: Run) -> Iterator[tuple[object, ...]]:
    """Yield a run's lines with the earlier system's mistakes in them."""
    lines = run.lines.order_by("id").values_list("participant__code", "holding__asset__code", "code", "amount", "mwh")
    for participant, asset, code, amount, mwh in lines:
        share = Decimal("0.996") if asset == READ_LOW else 1
        rounding = Decimal("0.07") if asset in ROUNDED and code == ENERGY_SUPPLIED else 0
        if asset != FORGOTTEN:
            yield participant, run.period, asset, code, round(amount * share + rounding, 2), round(mwh * share, 4)


def _balances(month: Period) -> list[tuple[str, str, Decimal]]:
    """Return what was unpaid of the earlier system's last statements, by participant and reference."""
    unpaid = {"MAKE": "412876.20", "FABL": "58310.45", "OGOP": "-96204.80"}
    return [(code, f"PS{month.year}{month.month:02}-{code}", Decimal(amount)) for code, amount in unpaid.items()]


def _load_balances(stage: Stage, month: Period, now: datetime) -> None:
    due_date = stage.calendar.settlement_dates(month).settlement
    rows = [(*balance, due_date) for balance in _balances(month)]
    header = "participant,reference,amount,due_date"
    stage.load(stage.actor("settlement"), now, "balances", "balances.csv", header, rows)


def _settle_balances(stage: Stage, month: Period, now: datetime) -> None:
    """Take receipts that quote the old references, and pay what the ISO owed."""
    today = local_date(now)
    rows = [(f"EFT-{old}", today, amount, code, old) for code, old, amount in _balances(month) if amount > 0]
    header = "reference,date,amount,payer,memo"
    stage.load(stage.actor("settlement"), now, "receipts", f"bank-{today}.csv", header, rows)
    pay_by_run(stage, now)


def _load_disputes(stage: Stage, month: Period, now: datetime) -> None:
    today = local_date(now)
    row = {
        "reference": "DSP-0093",
        "participant": "MAKE",
        "state": "acknowledged",
        "opened_date": today,
        "state_date": today,
        "period": month,
        "asset": "MAK4",
        "code": "energy_purchased",
        "claimed": 3100,
        "basis": "Two of our shops were closed for the last week of the month.",
        "accountable": "The Vice President, Markets",
    }
    stage.load(stage.actor("counsel"), now, "disputes", "disputes.csv", ",".join(row), [list(row.values())])


def _decide_dispute(stage: Stage, now: datetime) -> None:
    case, note = Dispute.objects.get(earlier_reference="DSP-0093"), "Their freezers ran, and the meters passed a test."
    rule_on(actor=stage.actor("counsel"), now=now, case=case, move="decide", outcome="denied", note=note)
    finish(actor=stage.actor("retailer"), now=now, case=case, move="accept")
