"""What is put right afterwards: a dispute's advance, a tax status, an old month, two instructions and an invoice."""

from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from iso_core.accounts.models import Organisation
from iso_core.cases.operations import make_move
from iso_core.intervals import date_and_he
from iso_portal.demo.stage import Stage
from registration.participants.operations import set_billing_details
from settlement.cycle.load_settlement import correct_load_settlement
from settlement.cycle.yearly import invoice_load_settlement
from settlement.disputes.operations import dispute_line, finish, rule_on
from settlement.nsi import operations as instructions
from settlement.nsi.models import Instruction
from settlement.statements.models import Kind, StatementLine


def story(stage: Stage) -> None:
    _advance(stage)
    _exemption(stage)
    _forgotten_meter(stage)
    _instructions(stage)
    _load_settlement(stage)


def _advance(stage: Stage) -> None:
    """Credit a retailer for a meter that read high. The interim basis corrects the meter, and takes the credit back."""
    month, credit = stage.periods[-5], Decimal(60_000)

    def dispute(now: datetime) -> None:
        retailer, counsel = stage.member(now, "TALL"), stage.actor("counsel")
        line = StatementLine.objects.get(
            statement__issue__kind=Kind.FINAL, period=month, asset_code="TAL1", code="energy_purchased"
        )
        case = dispute_line(actor=retailer, now=now, line=line, basis="The meter failed its test.", claimed=credit)
        make_move(counsel, now, case, "acknowledge", accountable="The Vice President, Markets")
        note = "The test shows that it read high. This is paid ahead of the corrected readings."
        rule_on(actor=counsel, now=now, case=case, move="decide", outcome="upheld", credit=credit, note=note)
        finish(actor=retailer, now=now, case=case, move="accept")

    stage.on(stage.calendar.after(stage.calendar.settlement_dates(month).final, 3), dispute)


def _exemption(stage: Stage) -> None:
    """Make a city exempt from GST. Corrections to its earlier months are still taxed."""

    def exempt(now: datetime) -> None:
        city = stage.participant("NOWH")
        kept = {name: getattr(city.organisation, name) for name in ("name", "address", "gst_number")}
        set_billing_details(actor=stage.actor("registration"), now=now, participant=city, gst_exempt=True, **kept)

    stage.on(stage.periods[-2].first_date, exempt)


def _forgotten_meter(stage: Stage) -> None:
    """Find a load that ran in a month that has had its final basis. The correction waits for a day's readings."""
    month = stage.periods[-7]

    def find(now: datetime) -> None:
        analyst, owner = stage.actor("settlement"), stage.participant("NEVR")
        header = (
            "Asset Name,Asset ID,Asset Type,Kind,Operating Status,Pool Participant Name,Pool Participant ID,"
            "Start Date,End Date"
        )
        pump = ("Neverland temporary pump", "NEV4", "Sink", "load", "Active", owner.organisation.name, owner.code)
        stage.load(stage.system, now, "assets", "pump.csv", header, [(*pump, month.first_date, month.last_date)])
        readings = [("NEV4", *date_and_he(hour), "1.8") for hour in month.hours[:-24]]
        stage.load(analyst, now, "volumes", f"pump-{month}.csv", "asset,date,he,mwh", readings)

    stage.ago(2, find)


def _instructions(stage: Stage) -> None:
    """Correct a loaded instruction, which supersedes it, and have the parties to another replace it."""
    month = stage.periods[-1].shifted(2)

    def load(mwh: int, now: datetime) -> None:
        header = "name,seller,source_asset,buyer,sink_asset,mwh,percent,start_date,start_he,end_date,end_he"
        deal = ("City top-up", "DRGN", "DRG2", "NOWH", "NOW2", mwh, "", month.first_date, "01", month.last_date, "24")
        stage.load(stage.actor("settlement"), now, "nsis", f"city-top-up-{mwh}.csv", header, [deal])

    def replace(now: datetime) -> None:
        old = Instruction.objects.get(name="Residential baseload")
        new = instructions.propose(
            actor=stage.actor("generator"),
            now=now,
            name=old.name,
            seller_code="JACK",
            source_code="JAC1",
            buyer_code="MAKE",
            sink_code="MAK1",
            hours=range(month.hours.start, old.stop_hour),
            mwh=Decimal(200),
            replaces=old,
        )
        instructions.accept(actor=stage.actor("retailer"), now=now, instruction=new)

    stage.ago(9, partial(load, 52))
    stage.ago(8, partial(load, 25))
    stage.ago(6, replace)


def _load_settlement(stage: Stage) -> None:
    """Invoice two agents for last year's load settlement costs, and credit them when the costs prove lower."""
    year, due_date = stage.today.year - 1, stage.today + timedelta(days=30)

    def volumes() -> dict[Organisation, Decimal]:
        loads = {"WIRE": 36_000_000, "NOWH": 4_000_000}
        return {stage.participant(code).organisation: Decimal(mwh) for code, mwh in loads.items()}

    def invoice(now: datetime) -> None:
        analyst, costs = stage.actor("settlement"), Decimal(84_000)
        invoice_load_settlement(actor=analyst, now=now, year=year, costs=costs, volumes=volumes(), due_date=due_date)

    def correct(now: datetime) -> None:
        correct_load_settlement(
            actor=stage.seconded("settlement"),
            now=now,
            year=year,
            costs=Decimal(78_000),
            volumes=volumes(),
            due_date=due_date,
            reason="A software licence was counted twice.",
        )

    stage.ago(8, invoice)
    stage.ago(3, correct)
