from typing import Any

from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.actions.declaring import Action, Attempt, Page, declare, its_result, its_row
from iso_core.actions.subjects import Row
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import NoteForm, ReasonForm
from iso_core.loads.forms import ReadingForm
from iso_core.money import format_money
from iso_core.web.access import allow
from settlement.runs.queries import RUNS, runs
from settlement.statements import forms, held, operations, queries, reconciling
from settlement.statements.adjustments import ADJUSTMENT, approve_adjustment, cancel_adjustment, propose_adjustment
from settlement.statements.models import Kind, PendingItem
from settlement.statements.reconciliation_page import show_differences

readers = allow(*STAFF, *MEMBERS).within(Role.SETTLEMENT)

adjustments = CaseActions(ADJUSTMENT, "adjustments")
adjustments.start(
    Action(
        "adjustment",
        "Propose a manual adjustment",
        allow(Role.ISO_SETTLEMENT),
        propose_adjustment,
        forms.AdjustmentForm,
        "Once approved, it goes on the next final statement.",
    )
)
adjustments.move("approve", NoteForm, approve_adjustment)
adjustments.move("reject", ReasonForm)
adjustments.move(
    "cancel",
    ReasonForm,
    cancel_adjustment,
    "Once an approver agrees, it is never billed. The participant is told, and can read your reasons.",
    may_be_proposed=True,
)


def _kinds_to_issue(attempt: Attempt) -> dict[str, Any]:
    """Return the kinds that the actor may issue, with the one that comes next already chosen."""
    kinds = [kind for kind, roles in operations.ISSUERS.items() if attempt.actor.has(*roles)]
    is_begun = queries.pool_issues(attempt.row.period).exists()
    return {"kinds": kinds, "initial": {"kind": kinds[-1] if is_begun else kinds[0]}}


ISSUE = declare(
    "statements",
    Action(
        "issue",
        "Issue the statements",
        allow(*operations.ISSUERS[Kind.PRELIMINARY]),
        operations.request_issue,
        forms.IssueForm,
        "Participants see them at once, and nobody can change them afterwards. Finals need an approver.",
        on=Row(runs, RUNS, "run"),
        when=lambda attempt: operations.check_run(attempt.now, attempt.row.period, attempt.row),
        is_repeatable=True,  # a second job finds them issued, and changes nothing
        form_options=_kinds_to_issue,
        done="",
        page=Page(
            heading="Issue statements for {row.period.name}",
            back=its_row,
            then=its_result,
            template="statements/issue.html",
            context=lambda attempt: {
                "crumbs": [(attempt.row, attempt.row)],
                "issued": queries.pool_issues(attempt.row.period).order_by("kind"),
            },
        ),
    ),
)
RECONCILE = declare(
    "statements",
    Action(
        "reconcile",
        "Reconcile",
        allow(*MEMBERS).within(Role.SETTLEMENT),
        reconciling.reconcile_file,
        ReadingForm,
        "The hours in which a file of your own readings differs from the statement. Nothing is stored.",
        on=Row(queries.statements, queries.STATEMENTS, "statement", "number"),
        when=lambda attempt: reconciling.pool_run_of(attempt.row),
        is_repeatable=True,
        page=Page(
            heading="Reconcile {row}",
            intro="Upload your own readings for {row.issue.period.name}: asset, date, he, mwh. The file is not kept.",
            submit="Compare",
            back=its_row,
            context=lambda attempt: {"crumbs": [(attempt.row.number, attempt.row)]},
            answer=show_differences,
        ),
    ),
)


def _terms_of_item(attempt: Attempt) -> str:
    item = attempt.row
    return (
        f"{format_money(item.amount)} for {item.organisation.with_id}, raised under “{item.code}”: {item.description}"
    )


_ITEM = Row(lambda actor: PendingItem.objects.all(), queries.HELD_ITEMS, "item")
RECODE_ITEM = declare(
    "statements",
    Action(
        "recode-item",
        "Give it a line code",
        allow(*held.CORRECTORS),
        held.recode_item,
        forms.RecodingForm,
        on=_ITEM,
        when=lambda attempt: held.check_held(attempt.row),
        done="It goes on the next final statement.",
        page=Page(heading="Give a line code to {row.reference}", intro=_terms_of_item, back="statements:held"),
    ),
)
CANCEL_ITEM = declare(
    "statements",
    Action(
        "cancel-item",
        "Cancel the held item",
        allow(*held.CORRECTORS),
        held.cancel_item,
        forms.CancellationForm,
        on=_ITEM,
        when=lambda attempt: held.check_held(attempt.row),
        may_be_proposed=True,
        done="Cancelled.",
        page=Page(intro=_terms_of_item, submit="Ask an approver", back="statements:held", is_dangerous=True),
    ),
)
