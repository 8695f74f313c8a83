"""What a party, or the ISO, can do about a net settlement instruction (103.5)."""

from collections.abc import Callable
from typing import Any

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.actions.declaring import Action, Attempt, Page, declare, its_result, its_row
from iso_core.actions.subjects import Row
from iso_core.errors import Refusal
from iso_core.loads.forms import ReadingForm
from iso_core.web.access import allow
from iso_core.words import count_of
from settlement.nsi import cancelling, deregistration, operations, queries
from settlement.nsi.forms import CancellationForm, DeregistrationForm, InstructionForm
from settlement.nsi.models import Instruction

readers = allow(*MEMBERS, *STAFF)
traders = allow(Role.TRADING)
INSTRUCTION = Row(queries.current_versions, queries.INSTRUCTIONS, "instruction", "number")


def effect_shown(attempt: Attempt, instruction: Instruction) -> dict[str, object]:
    """Return what a page says of an instruction's effect on the actor's security: the figures, or why it has none."""
    try:
        return {"effect": operations.effect_on(attempt.actor, attempt.now, instruction)}
    except Refusal as refusal:
        return {"no_effect": refusal.message}


def _previewed(attempt: Attempt) -> dict[str, object]:
    return effect_shown(attempt, operations.draft(actor=attempt.actor, now=attempt.now, **attempt.given))


def _terms_replaced(attempt: Attempt) -> dict[str, Any]:
    """Return the form's options: a replacement starts from the terms of the instruction named in the address."""
    if not (number := attempt.query.get("replaces")):
        return {}
    old = INSTRUCTION.find(attempt.actor, number)
    initial = {"name": old.name, "mwh": old.mwh, "percent": old.percent, "replaces": old.number}
    initial |= {"seller": old.source.participant.code, "source_asset": old.source.asset.code}
    initial |= {"buyer": old.sink.participant.code, "sink_asset": old.sink.asset.code}
    return {"initial": initial}


def _file_submitted(attempt: Attempt) -> str:
    own = {each.source_id for each in attempt.result if each.seller == attempt.actor.organisation}
    return " ".join([f"Submitted {count_of(len(attempt.result), 'instruction')}.", *queries.oversold(own)])


def _notice(attempt: Attempt) -> deregistration.Notice | None:
    """Return the notice that a party must give. The ISO gives none."""
    if attempt.actor.is_staff or attempt.row.status != Instruction.Status.REGISTERED:
        return None
    return deregistration.soonest(attempt.actor, attempt.now, attempt.row)


def _notice_in_words(attempt: Attempt) -> str:
    if notice := _notice(attempt):
        return f"{notice.reason} The notice is {notice.business_days} business days, to {notice.earliest_date}."
    return "Under 103.5(6), from any hour that has not begun." if attempt.actor.is_staff else ""


def _earliest_date(attempt: Attempt) -> dict[str, Any]:
    return {"initial": {"date": notice.earliest_date}} if (notice := _notice(attempt)) else {}


def _button(
    operation: Callable[..., None], owner: str, check: Callable[[Actor, Instruction], None], done: str
) -> Action:
    """Declare what one side can do about a proposed instruction."""
    action = Action(
        operation.__name__,
        f"{operation.__name__.capitalize()} a proposed instruction",
        traders,
        operation,
        on=INSTRUCTION,
        owners=(owner,),
        when=lambda attempt: check(attempt.actor, attempt.row),
        is_repeatable=True,
        done=done,
        page=Page(back=its_row, is_button=True),
    )
    return declare("nsi", action)


PREVIEW = declare(
    "nsi",
    Action(
        "preview",
        "Preview an instruction",
        traders.within(Role.SETTLEMENT),
        operations.preview,
        InstructionForm,
        "What it would do to the security required of you. Nothing is submitted.",
        is_repeatable=True,
    ),
)
SUBMIT = declare(
    "nsi",
    Action(
        "submit",
        "Submit an instruction",
        traders,
        operations.propose,
        InstructionForm,
        "The other party must accept at least 20 minutes before the first hour.",
        form_options=_terms_replaced,
        done="Submitted.",
        page=Page(
            back="nsi:list",
            then=its_result,
            template="nsi/new.html",
            context=lambda attempt: {"may_preview": PREVIEW.is_offered(attempt)},
            preview=_previewed,
        ),
    ),
)
SUBMIT_FILE = declare(
    "nsi",
    Action(
        "file",
        "Submit instructions from a file",
        traders,
        operations.submit_upload,
        ReadingForm,
        f"Its columns are {', '.join(list(InstructionForm.base_fields)[:-1])}. It is all or nothing.",
        done=_file_submitted,
        page=Page(submit="Submit", back="nsi:list"),
    ),
)
ACCEPT = _button(operations.accept, "respondent", operations.check_answer, "Accepted, and registered.")
DECLINE = _button(operations.decline, "respondent", operations.check_answer, "Declined.")
WITHDRAW = _button(operations.withdraw, "proposer", operations.check_withdrawal, "Withdrawn.")
DEREGISTER = declare(
    "nsi",
    Action(
        "deregister",
        "De-register",
        allow(Role.TRADING, *deregistration.ISO_DEREGISTRARS),
        deregistration.deregister,
        DeregistrationForm,
        "A party gives 3 or 15 business days' notice.",
        on=INSTRUCTION,
        when=lambda attempt: deregistration.check_deregistration(attempt.now, attempt.row),
        is_repeatable=True,
        form_options=_earliest_date,
        done="De-registered. Both parties have been told.",
        page=Page(heading="De-register {row}", intro=_notice_in_words, back=its_row, is_dangerous=True),
    ),
)
CANCEL = declare(
    "nsi",
    Action(
        "cancel",
        "Cancel a loaded instruction",
        allow(Role.ISO_SETTLEMENT),
        cancelling.cancel,
        CancellationForm,
        "It will net nothing, even in hours that are past, and whatever it superseded comes back into force. "
        "A month that has been billed is corrected when it is next resettled.",
        on=INSTRUCTION,
        when=lambda attempt: cancelling.check_cancellation(attempt.row),
        done="Cancelled. Both parties have been told.",
        page=Page(heading="Cancel {row}", submit="Cancel the instruction", back=its_row, is_dangerous=True),
    ),
)
