from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.audit.models import AuditEntry
from iso_core.errors import Refusal
from iso_core.intervals import hour_of
from iso_core.loads.forms import ReadingForm, readable
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.forms import button_action, done, form_page
from iso_core.web.tables import Table, list_page
from iso_core.words import count_of
from settlement.nsi import deregistration, operations
from settlement.nsi.forms import DeregistrationForm, InstructionForm
from settlement.nsi.models import Instruction
from settlement.nsi.queries import current_versions, instructions, oversold

traders = allow(Role.TRADING)


class InstructionTable(Table):
    number = columns.LinkColumn("Number", css="nowrap")
    name = columns.Column()
    source = columns.Column("Seller/source", order_by="source__participant__code")
    sink = columns.Column("Buyer/sink", order_by="sink__participant__code")
    quantity = columns.Column(orderable=False, css="num")
    start_hour = columns.IntervalColumn("First hour")
    last_hour = columns.IntervalColumn("Last hour", order_by="stop_hour")
    deregistered_hour = columns.IntervalColumn("De-registered from", css="wide-only")
    status = columns.BadgeColumn(tones={"proposed": "warn"})


@allow(*STAFF, *MEMBERS)
def instruction_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        InstructionTable,
        current_versions(request.actor),
        title="Net settlement instructions",
        intro="Bilateral volumes that settlement takes off the seller's source and the buyer's sink (103.5(2)).",
        search=[
            "number",
            "name",
            "source__participant__code",
            "source__asset__code",
            "sink__participant__code",
            "sink__asset__code",
        ],
        actions=[("Submit a file", "nsi:file"), ("Submit an instruction", "nsi:new")],
        empty="No instructions",
    )


def _instruction(request: Request, number: str) -> Instruction:
    return get_object_or_404(current_versions(request.actor), number=number)


def _effect(request: Request, instruction: Instruction) -> dict[str, object]:
    try:
        return {"effect": operations.effect_on(request.actor, request.now, instruction)}
    except Refusal as refusal:
        return {"no_effect": refusal.message}


@allow(*STAFF, *MEMBERS)
def instruction_detail(request: Request, number: str) -> HttpResponse:
    actor, instruction = request.actor, _instruction(request, number)
    is_open = instruction.status == Instruction.Status.PROPOSED and request.now <= instruction.gate_at
    versions = [str(pk) for pk in instructions(actor).filter(number=number).values_list("pk", flat=True)]
    history = AuditEntry.objects.filter(
        subject_type="nsi.instruction", subject_id__in=versions, organisation=instruction.seller
    )
    shown = {
        "instruction": instruction,
        "may_answer": is_open and actor.organisation == instruction.respondent,
        "may_withdraw": is_open and actor.organisation == instruction.proposer,
        "may_end": instruction.status == Instruction.Status.REGISTERED
        and instruction.hours
        and instruction.hours.stop > hour_of(request.now) + 1,
        "warnings": oversold({instruction.source_id}, instruction if is_open else None)
        if actor.is_staff or actor.organisation == instruction.seller
        else [],
        "history": history.order_by("-id"),
        **(_effect(request, instruction) if is_open and not actor.is_staff else {}),
    }
    return render(request, "nsi/detail.html", shown)


@traders
def new_instruction(request: Request) -> HttpResponse:
    page = {
        "title": "Submit an instruction",
        "intro": "The other party must accept at least 20 minutes before the first hour.",
    }

    def act(given: dict[str, Any]) -> HttpResponse:
        instruction = operations.draft(actor=request.actor, now=request.now, **given)
        if "preview" in request.POST:
            form = InstructionForm(request.POST, actor=request.actor)
            return render(request, "nsi/new.html", {**page, "form": form, **_effect(request, instruction)})
        return done(
            request, operations.submit(actor=request.actor, now=request.now, instruction=instruction), "Submitted."
        )

    initial = {}
    if number := request.GET.get("replaces"):
        old = _instruction(request, number.replace("\0", ""))
        initial = {"name": old.name, "mwh": old.mwh, "percent": old.percent, "replaces": old.number}
        initial |= {"seller": old.source.participant.code, "source_asset": old.source.asset.code}
        initial |= {"buyer": old.sink.participant.code, "sink_asset": old.sink.asset.code}
    return form_page(
        request,
        InstructionForm,
        act,
        title=page["title"],
        intro=page["intro"],
        template="nsi/new.html",
        actor=request.actor,
        initial=initial,
    )


@traders
def instruction_file(request: Request) -> HttpResponse:
    def act(given: dict[str, Any]) -> HttpResponse:
        with readable(given) as (source, options):
            submitted = operations.submit_file(actor=request.actor, now=request.now, source=source, options=options)
        own = {each.source_id for each in submitted if each.seller == request.actor.organisation}
        return done(
            request, "nsi:list", " ".join([f"Submitted {count_of(len(submitted), 'instruction')}.", *oversold(own)])
        )

    intro = f"Its columns are {', '.join(list(InstructionForm.base_fields)[:-1])}. It is all or nothing."
    return form_page(
        request,
        ReadingForm,
        act,
        title="Submit instructions from a file",
        intro=intro,
        submit="Submit",
        cancel="nsi:list",
    )


@traders
def answer(request: Request, number: str, act: str) -> HttpResponse:
    instruction = _instruction(request, number)
    operation = {"accept": operations.accept, "decline": operations.decline, "withdraw": operations.withdraw}[act]
    return button_action(
        request, partial(operation, actor=request.actor, now=request.now, instruction=instruction), back=instruction
    )


@allow(Role.TRADING, *deregistration.ISO_DEREGISTRARS)
def deregister(request: Request, number: str) -> HttpResponse:
    actor, instruction = request.actor, _instruction(request, number)

    def act(given: dict[str, Any]) -> HttpResponse:
        deregistration.deregister(actor=actor, now=request.now, instruction=instruction, **given)
        return done(request, instruction, "De-registered. Both parties have been told.")

    intro, initial = "Under 103.5(6), from any hour that has not begun.", {}
    if not actor.is_staff:
        notice = deregistration.soonest(actor, request.now, instruction)
        intro = f"{notice.reason} The notice is {notice.business_days} business days, to {notice.earliest_date}."
        initial = {"date": notice.earliest_date}
    page: dict[str, Any] = {
        "title": f"De-register {instruction}",
        "submit": "De-register",
        "cancel": instruction,
        "danger": True,
    }
    return form_page(request, DeregistrationForm, act, intro=intro, actor=actor, initial=initial, **page)
