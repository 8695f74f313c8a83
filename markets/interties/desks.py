from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.forms import DayFilter
from iso_core.desks.sections import Desk, Section
from iso_core.web.access import allow, public
from markets.directives.desks import reports
from markets.facilities.access import controllers, trading_readers
from markets.facilities.filters import AssetDayFilter
from markets.interties import operations, queries, views
from markets.interties.forms import CapForm, InterchangeForm, TagForm, TransferLimitForm
from markets.interties.models import Posting
from markets.interties.tables import PostingTable, TagTable, TransactionTable, TransferLimitTable

dealers = allow(Role.TRADING, Role.ISO_CONTROLLER)


def _hour_is_open(attempt: Attempt) -> None:
    operations.check_not_over(attempt.now, attempt.row)


section = Section("interties")
section.add(
    "Transactions",
    Desk(
        "interchange-transactions",
        "Interchange transactions",
        "Offer two hours ahead, and tag 20 minutes ahead. The schedule is what is settled. Rule 203.6.",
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
                on=EACH_ROW,
                when=_hour_is_open,
                is_repeatable=True,
            ),
        ],
        AssetDayFilter,
    ),
)
section.add(
    "E-tags",
    Desk(
        "e-tags",
        "E-tags",
        "Each is validated as it arrives. A late one counts only if the controller accepts it. Rule 203.6(7).",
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
            )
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
