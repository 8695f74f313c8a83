"""Three applicants, an agent of three principals, two transfers, a variance with a report due, and a leaver."""

from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from django.core.files.base import ContentFile

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation
from iso_core.cases.operations import assign, make_move
from iso_core.intervals import local_date
from iso_portal.demo.stage import Stage
from registration.applications.models import AgentAppointment, Application, RegistrationUpdate
from registration.applications.operations import agents, applying, leaving, updating
from registration.waivers import operations as waivers
from registration.waivers.models import Waiver
from settlement.ledger.operations import record_receipt


def story(stage: Stage) -> None:
    _applications(stage)
    _changes(stage)
    _waivers(stage)
    _notice_to_leave(stage)


def _applications(stage: Stage) -> None:
    def apply(name: str, now: datetime, applicant: Actor | None = None) -> None:
        word = name.split()[0]
        applicant = applicant or stage.new_user(
            now, f"{word.lower()}@demo.example", f"{word} applicant (demo)", [], None
        )
        case = applying.start_application(
            actor=applicant,
            now=now,
            name=name,
            address="1 Example Trail\nNowhere, Alberta",
            contact_name=applicant.name,
            contact_email=f"{word.lower()}@demo.example",
            contact_phone="403-555-0100",
            gst_number="000000099RT0001",
            gst_exempt=False,
            activities=["generate"],
            metering_agreement="Imaginary Wires Ltd., agreement 42",
            estimate_mwh=Decimal(2_400 if "Storage" in name else 0),  # storage uses more than it gives back
            documents=[ContentFile(b"An invented metering agreement.\n", "metering-agreement.txt")],
        )
        owner = Actor.of(case.organisation.users.get())
        plant = {"Thunderbird": "battery", "Beanstalk": "digester"}.get(word, "solar park")
        applying.add_asset(actor=owner, now=now, case=case, name=f"{word} {plant}", asset_type="generator")
        applying.submit(actor=owner, now=now, case=case, fee_reference=f"EFT {case.number}")
        record_receipt(
            actor=stage.actor("settlement"),
            now=now,
            reference=case.fee_reference,
            day=local_date(now),
            amount=case.fee or Decimal(0),
            payer=name,
            memo=case.number,
        )

    def move(name: str, step: str, note: str, now: datetime) -> None:
        case, officer = Application.objects.get(name=name), stage.actor("registration")
        if step == "acknowledge":
            assign(actor=officer, now=now, case=case, assignee=officer.user)
        make_move(officer, now, case, step, note=note)

    ready, waiting, new = "Moonbeam Solar Farm Ltd.", "Beanstalk Bioenergy Inc.", "Thunderbird Storage LP"
    stage.ago(18, partial(apply, ready))
    stage.ago(15, partial(move, ready, "acknowledge", "The fee has arrived."))
    stage.ago(9, lambda now: apply(waiting, now, stage.actor("applicant")))
    stage.ago(7, partial(move, waiting, "acknowledge", "The fee has arrived."))
    stage.ago(3, partial(move, waiting, "ask", "Please attach the signed page of your metering agreement."))
    stage.ago(2, partial(apply, new))


def _changes(stage: Stage) -> None:
    def appoint(principal: str, scope: list[str], now: datetime) -> None:
        agents.request_agent(
            actor=stage.member(now, principal),
            now=now,
            agent=stage.participant("WILL").organisation,
            scope=scope,
            start_date=now.date(),
            end_date=stage.today + timedelta(days=300),
            warranty=True,
        )

    def appointment_by(principal: str) -> AgentAppointment:
        return AgentAppointment.objects.get(organisation=stage.participant(principal).organisation)

    def approve(principal: str, now: datetime, *, reads_beyond_scope: bool = False) -> None:
        case = appointment_by(principal)
        agents.approve_agent(
            actor=stage.actor("registration"), now=now, case=case, authorised=True, no_preferential_sharing=True
        )
        # No request can ask for this. It is how an upgrade leaves an appointment that is older than scoped reading.
        Delegation.objects.filter(pk=case.delegation_id or 0).update(reads_beyond_scope=reads_beyond_scope)

    def narrow(principal: str, now: datetime) -> None:
        note = "You trade for us, and need not read our statements."
        agents.narrow_reading(actor=stage.member(now, principal), now=now, case=appointment_by(principal), note=note)

    def transfer(now: datetime) -> None:
        updating.request_update(
            actor=stage.member(now, "YETI"),
            now=now,
            change=RegistrationUpdate.Change.TRANSFER,
            asset=stage.participant("YETI").holdings.get(asset__code="YET3"),
            transferee=stage.participant("JACK"),
            effective_date=stage.periods[-1].shifted(2).first_date,
            note="The sale closes at the end of next month.",
        )

    def approved_transfer(now: datetime) -> None:
        case = updating.request_update(
            actor=stage.member(now, "PEGA"),
            now=now,
            change=RegistrationUpdate.Change.TRANSFER,
            asset=stage.holding("PEG4"),
            transferee=stage.participant("PHNX"),
            effective_date=stage.periods[-1].shifted(2).first_date,
            note="We are selling our smaller solar park.",
        )
        make_move(stage.member(now, "PHNX"), now, case, "consent")
        updating.approve_update(actor=stage.actor("registration"), now=now, case=case)

    stage.ago(60, partial(appoint, "FABL", ["trading", "settlement"]))
    stage.ago(56, partial(approve, "FABL"))
    for principal in ("JACK", "UNIC"):
        stage.ago(55, partial(appoint, principal, ["trading"]))
        stage.ago(52, partial(approve, principal, reads_beyond_scope=True))
    stage.ago(6, partial(narrow, "UNIC"))  # the generator is left to narrow its own
    stage.ago(11, approved_transfer)
    stage.ago(4, transfer)


def _notice_to_leave(stage: Stage) -> None:
    def give(now: datetime) -> None:
        leaving.request_termination(
            actor=stage.member(now, "YETI"),
            now=now,
            last_date=stage.periods[-1].shifted(4).last_date,
            retire_assets=True,
            note="Our other two units close once the third is sold.",
        )

    stage.ago(2, give)


def _waivers(stage: Stage) -> None:
    def request(code: str, facility: str, now: datetime) -> None:
        waivers.request_waiver(
            actor=stage.member(now, code),
            now=now,
            relief="variance",
            section="304.9",
            requirement="Weather data from a second tower.",
            facility=facility,
            grounds=["d", "h"],
            explanation="The tower was lost to icing, and its replacement comes with the spring maintenance.",
        )

    def grant(now: datetime) -> None:
        case, analyst = Waiver.objects.get(organisation__participant__code="JACK"), stage.actor("compliance")
        make_move(analyst, now, case, "acknowledge")
        waivers.decide(
            actor=analyst,
            now=now,
            case=case,
            outcome="whole",
            criteria=["b", "g"],
            note="One tower gives a usable forecast for a limited time.",
            effective_date=now.date(),
            expiry_date=stage.today + timedelta(days=150),
            conditions="Tell the ISO within an hour if the remaining tower fails.",
        )
        waivers.require(
            actor=analyst,
            now=now,
            case=case,
            title="Progress report on the tower",
            due_date=stage.today + timedelta(days=12),
        )

    stage.ago(45, partial(request, "JACK", "Jackalope wind farm"))
    stage.ago(38, grant)
    stage.ago(3, partial(request, "UNIC", "Unicorn wind farm 2"))
