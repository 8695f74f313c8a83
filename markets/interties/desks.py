from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.forms import DayFilter
from iso_core.desks.sections import Desk, Section
from iso_core.intervals import date_and_he, hour_of
from iso_core.web.access import allow, public
from markets.directives.desks import reports
from markets.facilities.access import controllers, trading_readers
from markets.facilities.filters import AssetDayFilter
from markets.interties import emergency, forms, operations, queries, surplus, views
from markets.interties.forms import CapForm, InterchangeForm, TagForm, TransferLimitForm
from markets.interties.models import Posting
from markets.interties.tables import PostingTable, StretchSerializer, TagTable, TransactionTable, TransferLimitTable

dealers = allow(Role.TRADING, Role.ISO_CONTROLLER)


def _hour_is_open(attempt: Attempt) -> None:
    operations.check_not_over(attempt.now, attempt.row)


def _this_hour(attempt: Attempt) -> dict[str, object]:
    day, he = date_and_he(hour_of(attempt.now))
    return {"initial": {"date": attempt.query.get("date") or day, "he": attempt.query.get("he") or he}}


section = Section("interties")
section.add(
    "Transactions",
    Desk(
        "interchange-transactions",
        "Interchange transactions",
        "Offer two hours ahead, and tag 20 minutes ahead. The schedule is settled by the minute. Rule 203.6.",
        trading_readers,
        queries.transactions,
        TransactionTable,
        [
            Action(
                "new",
                "Offer or bid",
                dealers,
                operations.offer_interchange,
                InterchangeForm,
                many=True,
                is_repeatable=True,
            ),
            Action(
                "tag",
                "Add an e-tag",
                dealers,
                operations.submit_tag,
                TagForm,
                on=EACH_ROW,
                when=_hour_is_open,
                returns=TagTable,
                done="The e-tag is {result.status}. {result.reasons}",
            ),
            Action(
                "curtail",
                "Curtail",
                controllers,
                operations.cap_transaction,
                CapForm,
                "It counts from this minute, and replaces any earlier curtailment, so it can also raise one.",
                on=EACH_ROW,
                when=_hour_is_open,
                is_repeatable=True,
            ),
            Action(
                "emergency",
                "Emergency import",
                dealers,
                emergency.tag_emergency_import,
                forms.EmergencyForm,
                "In a supply shortfall, an import with no offer for this hour or the next, up to the posted limits. "
                "A trader's waits for the controller's approval. Rule 202.2(4)(3).",
                form_options=_this_hour,
                returns=TagTable,
                done=lambda attempt: (
                    "Approved." if attempt.result.status == "valid" else "It is waiting for the controller."
                ),
            ),
            Action(
                "change-emergency",
                "End or correct",
                controllers,
                emergency.change_emergency_import,
                forms.EmergencyChangeForm,
                on=EACH_ROW,
                when=lambda attempt: emergency.check_is_emergency(attempt.now, attempt.row),
                is_repeatable=True,
            ),
            Action(
                "curtail-imports",
                "Curtail imports",
                controllers,
                surplus.curtail_imports,
                forms.CurtailImportsForm,
                "In a supply surplus, for this hour or the next: payback first, then energy pro rata. Rule 202.5(2).",
                form_options=_this_hour,
                many=True,
            ),
            Action(
                "restore-imports",
                "Restore imports",
                controllers,
                surplus.restore_imports,
                forms.RestoreImportsForm,
                "Give back what was curtailed for a supply surplus, in reverse order. Rule 202.5(3).",
                form_options=_this_hour,
                many=True,
            ),
        ],
        AssetDayFilter,
        api_fields={"stretches": StretchSerializer(many=True)},
        starts_now=True,
    ),
)
section.add(
    "E-tags",
    Desk(
        "e-tags",
        "E-tags",
        "Each is validated as it arrives. A late or emergency one counts once a controller accepts it. Rule 203.6(7).",
        trading_readers,
        queries.tags,
        TagTable,
        [
            Action(
                "accept",
                "Accept",
                controllers,
                operations.accept_late_tag,
                on=EACH_ROW,
                when=lambda attempt: operations.check_waiting(attempt.now, attempt.row),
            ),
            Action(
                "refuse",
                "Refuse",
                controllers,
                operations.refuse_late_tag,
                forms.ReasonForm,
                on=EACH_ROW,
                when=lambda attempt: operations.check_waiting(attempt.now, attempt.row),
            ),
        ],
    ),
)
section.page("Allocation and curtailment", "workings", "interties/workings/", views.workings)
reports.add(
    "Transfer limits",
    Desk(
        "public/transfer-limits",
        "Transfer limits",
        "A limit that has not been posted does not bind. Rule 203.6(2).",
        public,
        lambda actor: queries.current_limits().order_by("-hour", "-direction", "path"),
        TransferLimitTable,
        [
            Action(
                "new",
                "Set a limit",
                controllers,
                operations.set_limit,
                TransferLimitForm,
                many=True,
                is_repeatable=True,
            )
        ],
        DayFilter,
        starts_now=True,
    ),
)
reports.add(
    "Allocations",
    Desk(
        "public/transfer-allocations",
        "Transfer allocations",
        "Posted 85 minutes before each hour. Rule 203.6(10).",
        public,
        lambda actor: Posting.objects.order_by("-hour", "id"),
        PostingTable,
        filters=DayFilter,
    ),
)
