"""A three-participant market whose figures can be worked out by hand, and helpers that write its files."""

from decimal import Decimal
from pathlib import Path

from iso_core.installation.models import Installation
from iso_core.intervals import Period, date_and_he
from registration.participants.models import Holding, Participant
from settlement.opening.setup.files import opening_kinds
from settlement.runs.operations import settle
from settlement.statements.models import Kind
from settlement.statements.operations import issue_statements
from tests.conftest import NOW, SYSTEM

EXAMPLES = Path(__file__).parent / "examples"
FEBRUARY = Period(2025, 2)  # 672 hours

ASSET_HEADER = "Asset Name,Asset ID,Asset Type,Operating Status,Pool Participant Name,Pool Participant ID,Kind"
ASSETS = f"""{ASSET_HEADER}
Example Plant,GEN1,Source,Active,Example Generation Ltd.,GENCO,generator
Example Town,LOAD1,Sink,Active,Example Retail Inc.,RETAIL,load
Forward sales,TRD-,Source,Active,Example Trading LP,TRADER,forward
Forward purchases,TRD+,Sink,Active,Example Trading LP,TRADER,forward
"""
RATES = "name,effective_from,value\ntrading_charge,2020-01-01,0.50\n"
NSI_HEADER = "name,seller,source_asset,buyer,sink_asset,mwh,percent,start_date,start_he,end_date,end_he"


def _at(hour):
    return "{},{}".format(*date_and_he(hour))


def prices(hours, price="50.00"):
    return "date,he,price\n" + "".join(f"{_at(hour)},{price}\n" for hour in hours)


def volumes(hours, readings):
    """The same reading in every hour, for each "PARTICIPANT,ASSET"."""
    rows = (f"{holding},{_at(hour)},{mwh}\n" for holding, mwh in readings.items() for hour in hours)
    return "participant,asset,date,he,mwh\n" + "".join(rows)


def load_month(load, period=FEBRUARY, supplied="10", consumed="10", price="50.00"):
    """By default 10 MWh an hour at $50, which in February is 6,720 MWh, $336,000 and a trading charge of $3,360."""
    load("assets", ASSETS)
    load("rates", RATES)
    load("pool-prices", prices(period.hours, price))
    load("volumes", volumes(period.hours, {"GENCO,GEN1": supplied, "RETAIL,LOAD1": consumed}))


def organisation_of(code):
    return Participant.objects.get(code=code).organisation


def holding(participant, asset):
    return Holding.objects.get(participant__code=participant, asset__code=asset)


def run(period=FEBRUARY, **options):
    return settle(actor=SYSTEM, now=NOW, period=period, **options)


def issue(period=FEBRUARY, kind=Kind.FINAL, now=NOW, **options):
    return issue_statements(actor=SYSTEM, now=now, period=period, kind=kind, override=True, **options).issue


def amounts(a_run):
    """{(participant, asset, code): amount as text}"""
    rows = a_run.lines.values_list("participant__code", "holding__asset__code", "code", "amount")
    return {row[:3]: str(row[3]) for row in rows}


def billed(an_issue, participant):
    """{(period, basis, code): amount as text} on a participant's statement."""
    totals = {}
    for line in an_issue.statements.get(participant_code=participant).lines.all():
        key = (str(line.period), line.basis, line.code)
        totals[key] = totals.get(key, Decimal(0)) + line.amount
    return {key: str(total) for key, total in totals.items()}


def begin_with(period):
    """Name the first period that is billed here, and leave the scheduler no opening file to wait for."""
    Installation.objects.update_or_create(defaults={"first_period": period, "files_not_needed": list(opening_kinds())})
