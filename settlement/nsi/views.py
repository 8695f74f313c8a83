from django.http import HttpResponse
from django.shortcuts import render

from iso_core.actions.declaring import Attempt
from iso_core.audit.models import AuditEntry
from iso_core.web import columns
from iso_core.web.access import Request
from iso_core.web.tables import Table, list_page
from settlement.nsi import actions
from settlement.nsi.chains import ended_by
from settlement.nsi.models import Instruction
from settlement.nsi.queries import INSTRUCTIONS, current_versions, instructions, is_proposed_by, oversold


class InstructionTable(Table):
    row_type, whose = Instruction, INSTRUCTIONS

    number = columns.LinkColumn("Number", css="nowrap")
    name = columns.Column()
    source = columns.Column("Seller/source", order_by="source__participant__code")
    sink = columns.Column("Buyer/sink", order_by="sink__participant__code")
    quantity = columns.Column(orderable=False, css="num")
    start_hour = columns.IntervalColumn("First hour")
    last_hour = columns.IntervalColumn("Last hour", order_by="stop_hour")
    deregistered_hour = columns.IntervalColumn("De-registered from", css="wide-only")
    status = columns.BadgeColumn(tones={"proposed": "warn"})


@actions.readers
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


@actions.readers
def instruction_detail(request: Request, number: str) -> HttpResponse:
    actor, instruction = request.actor, actions.INSTRUCTION.find(request.actor, number)
    attempt = Attempt(actor, request.now, instruction)
    is_open = instruction.status == Instruction.Status.PROPOSED and request.now <= instruction.gate_at
    versions = [str(pk) for pk in instructions(actor).filter(number=number).values_list("pk", flat=True)]
    history = AuditEntry.objects.filter(
        subject_type="nsi.instruction", subject_id__in=versions, organisation=instruction.seller
    )
    shown = {
        "instruction": instruction,
        "may_answer": is_open and actions.ACCEPT.is_offered(attempt),
        "is_on_both_sides": is_open
        and actor.organisation == instruction.respondent
        and is_proposed_by(actor, instruction),
        "may_withdraw": is_open and actions.WITHDRAW.is_offered(attempt),
        "may_end": actions.DEREGISTER.is_offered(attempt),
        "may_cancel": actions.CANCEL.is_offered(attempt),
        "replacements": instructions(actor).filter(replaces=instruction, status=Instruction.Status.REGISTERED),
        "would_end": ended_by(instruction) if is_open else [],
        "warnings": oversold({instruction.source_id}, instruction if is_open else None)
        if actor.is_staff or actor.organisation == instruction.seller
        else [],
        "history": history.order_by("-id"),
        **(actions.effect_shown(attempt, instruction) if is_open and not actor.is_staff else {}),
    }
    return render(request, "nsi/detail.html", shown)


# Released names
from settlement.nsi.actions import traders as traders
from settlement.nsi.released import answer as answer
from settlement.nsi.released import deregister as deregister
from settlement.nsi.released import instruction_file as instruction_file
from settlement.nsi.released import new_instruction as new_instruction
