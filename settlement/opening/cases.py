"""Cases that were brought in from an earlier system: who loads them, their lists, and how one is taken out again."""

from datetime import datetime
from typing import Any

from django import forms
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff
from iso_core.actions.declaring import Action, Page
from iso_core.actions.forms import ActionForm
from iso_core.actions.subjects import EACH_ROW
from iso_core.cases.operations import make_move
from iso_core.cases.workflows import Workflow
from iso_core.db import lock
from iso_core.desks.sections import Desk
from iso_core.errors import Conflict
from iso_core.loads.kinds import Kind
from iso_core.web import columns, formats
from iso_core.web.access import allow
from iso_core.web.components import badge
from iso_core.web.tables import Table
from registration.waivers.models import Waiver
from registration.waivers.workflows import WAIVER
from settlement.disputes.models import Dispute
from settlement.disputes.operations import forget_credit
from settlement.disputes.stays import drop_stay
from settlement.disputes.workflows import DISPUTE
from settlement.opening.window import marked_if_fixed, require_no_issue, unless_fixed

INSTEAD = {
    DISPUTE.kind: "Carry a dispute on from its page under Cases, where a participant can also open a new one.",
    WAIVER.kind: "Amend or revoke a waiver from its page under Cases, where its holder can also ask for a new one.",
}
_FIRST_COLUMNS = ("reference", "participant", "state", "opened_date", "state_date")


def _loaders(workflow: Workflow) -> tuple[Role, ...]:
    return (*workflow.staff, Role.ISO_ADMINISTRATOR)


def _readers(workflow: Workflow) -> tuple[Role, ...]:
    return (*workflow.staff_readers, Role.ISO_ADMINISTRATOR)


DISPUTES_FILE = Kind(
    "disputes",
    "Disputes already raised",
    "reference, participant, state, opened_date, basis, and the template's other columns where they apply",
    _loaders(DISPUTE),
    "settlement.opening.disputes.load_disputes",
    may_need_approval=True,
    readers=_readers(DISPUTE),
    template=(
        *_FIRST_COLUMNS,
        *("basis", "matter", "period", "asset", "code", "disputed_amount", "claimed"),
        *("solution", "contact", "signatory", "accountable", "of_suspension"),
        *("outcome", "reasons", "credit", "credit_billed", "stands_apart", "taken_back"),
    ),
)
WAIVERS_FILE = Kind(
    "waivers",
    "Waivers and variances",
    "reference, participant, state, opened_date, relief, section, requirement, facility, and a grant's terms",
    _loaders(WAIVER),
    "settlement.opening.waivers.load_waivers",
    readers=_readers(WAIVER),
    template=(
        *_FIRST_COLUMNS,
        *("relief", "section", "predecessor", "requirement", "facility", "grounds", "explanation"),
        *("outcome", "criteria", "reasons", "extent", "effective_date", "expiry_date", "conditions", "milestones"),
        *("proposal", "proposal_date", "transferee"),
    ),
)


@transaction.atomic
def take_out(*, actor: Actor, now: datetime, row: Dispute | Waiver, reason: str) -> Dispute | Waiver:
    """Close a case that was brought in by mistake, with any credit or stay, and hide it from its participant."""
    actor.require(*_loaders(row.workflow))
    lock("loads")
    require_no_issue(INSTEAD[row.kind])
    row.refresh_from_db()
    if row.as_loaded is None:
        raise Conflict(f"{row} is not in the opening data.")
    make_move(actor, now, row, "take_out", note=reason, as_loaded=None)
    if isinstance(row, Dispute):
        forget_credit(row)
        drop_stay(actor, now, row)
    return row


class TakingOutForm(ActionForm):
    reason = forms.CharField(max_length=300)


class _BroughtInTable(Table):
    earlier_reference = columns.Column("Earlier reference", css="key nowrap two-lines")
    number = columns.Column("Case", css="nowrap", linkify=lambda record, table: _page_of(record, table.request.actor))
    organisation = columns.OrganisationColumn()
    state = columns.Column("Status")
    opened_at = columns.MomentColumn("Opened", css="wide-only")

    def render_state(self, record: Any) -> str:
        return badge(record.standing.label, record.standing.tone)

    def render_opened_at(self, value: datetime) -> str:
        return formats.day(value)


def _page_of(case: Dispute | Waiver, actor: Actor) -> str | None:
    """Return the address of a case, unless the actor only loads such cases and cannot open them."""
    return case.get_absolute_url() if actor.has(*case.workflow.staff_readers) else None


class OpeningDisputeTable(_BroughtInTable):
    row_type, whose = Dispute, for_staff(*_readers(DISPUTE))

    figures = columns.Column("Line disputed", css="wide-only")
    claimed = columns.MoneyColumn("Claimed", total=True)
    credit = columns.MoneyColumn("Awarded", total=True)
    credited_elsewhere = columns.MoneyColumn("Already credited", css="two-lines", total=True)


class OpeningWaiverTable(_BroughtInTable):
    row_type, whose = Waiver, for_staff(*_readers(WAIVER))

    section = columns.Column("Section")
    facility = columns.Column("Facility")
    effective_date = columns.DateColumn("In force from")
    expiry_date = columns.DateColumn("Last day")


def _desk(workflow: Workflow, file: Kind, table: type[Table], title: str, intro: str) -> Desk:
    taking_out = Action(
        "take-out",
        "Take out",
        allow(*file.roles),
        take_out,
        TakingOutForm,
        "For a case that was loaded by mistake. It closes, and its participant no longer sees it.",
        on=EACH_ROW,
        when=unless_fixed(INSTEAD[workflow.kind]),
        done="Took {row} out of the opening data.",
        page=Page(heading="Take out {row.earlier_reference} of {row.organisation.with_id}", is_dangerous=True),
    )
    return Desk(
        f"opening-{file.name}",
        title,
        f"{intro} Until the first statements are issued, load a row again to correct it.",
        allow(*file.readers),
        lambda actor: marked_if_fixed(
            workflow.model.objects.exclude(as_loaded=None).select_related("organisation").order_by("id")
        ),
        table,
        [taking_out],
        search=["earlier_reference", "number", "organisation__name", "organisation__participant__code"],
        file_kind=file.name,
    )


DISPUTES_DESK = _desk(
    DISPUTE,
    DISPUTES_FILE,
    OpeningDisputeTable,
    "Disputes brought in",
    "Disputes that began in the earlier system, as they stand now. Amounts are before GST.",
)
WAIVERS_DESK = _desk(
    WAIVER,
    WAIVERS_FILE,
    OpeningWaiverTable,
    "Waivers brought in",
    "Waivers, variances and requests that began in the earlier system, as they stand now.",
)
