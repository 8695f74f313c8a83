from django import forms

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, only_if
from iso_core.actions.subjects import EACH_ROW
from iso_core.cases.forms import CaseForm
from iso_core.desks.forms import DayFilter, HoursForm
from iso_core.desks.sections import Desk, Section
from iso_core.intervals import hour_of
from iso_core.web import columns
from iso_core.web.access import allow, public
from iso_core.web.tables import Table
from markets.directives.desks import reports
from markets.facilities.forms import AssetDayFilter, AssetForm, PowerField, controllers, readers
from markets.interties import operations, queries, views
from markets.interties.models import DIRECTIONS, Posting, Tag
from markets.interties.rules import CUT_ORDER, LEVELS, PATHS
from markets.offers.rules import REASONS

dealers = allow(Role.TRADING, Role.ISO_CONTROLLER)


class InterchangeForm(HoursForm, AssetForm):
    only = {"asset__kind__in": ["import", "export"]}
    path = forms.ChoiceField(choices=[(each, each) for each in PATHS])
    service = forms.ChoiceField(choices=[(each, each.title()) for each in CUT_ORDER[::-1]], required=False)
    mw = PowerField("Amount")
    wheel = forms.CharField(label="Wheel-through", max_length=40, required=False, help_text="Give both legs one name.")
    reason = forms.ChoiceField(label="Reason for a late reduction", choices=[("", ""), *REASONS], required=False)


class TagForm(CaseForm):
    tag = forms.CharField(label="E-tag ID", max_length=60, help_text="Using an ID again replaces it.")
    mw = PowerField("Amount")
    source_authority = forms.CharField(label="Source balancing authority", max_length=40)
    sink_authority = forms.CharField(label="Sink balancing authority", max_length=40)
    carries_reserves = forms.BooleanField(label="The source carries reserves for it", required=False)


class CapForm(CaseForm):
    mw = PowerField("At most")
    reason = forms.CharField(max_length=200)


class TransferLimitForm(HoursForm):
    direction = forms.ChoiceField(choices=DIRECTIONS)
    path = forms.ChoiceField(choices=[(each, each) for each in LEVELS])
    mw = PowerField("Limit")


class TagTable(Table):
    tag = columns.Column("E-tag", css="key")
    participant = columns.Column(accessor="transaction__holding__participant__code", verbose_name="Participant")
    asset = columns.Column("Asset", accessor="transaction__holding__asset__code")
    hour = columns.IntervalColumn("Hour", accessor="transaction__hour")
    path = columns.Column(accessor="transaction__path")
    mw = columns.PowerColumn("MW")
    status = columns.BadgeColumn(tones={"valid": "good", "late": "warn"})
    reasons = columns.Column()


class TransferLimitTable(Table):
    hour = columns.IntervalColumn("Hour")
    direction = columns.Column()
    path = columns.Column()
    mw = columns.PowerColumn("Limit (MW)")


class PostingTable(Table):
    hour = columns.IntervalColumn("Hour")
    direction = columns.Column()
    path = columns.Column()
    offered_mw = columns.PowerColumn("Offered (MW)")
    limit_mw = columns.PowerColumn("Limit")
    allocated_mw = columns.PowerColumn("Allocated")
    posted_at = columns.MomentColumn("Posted")


_hour_is_open = only_if(
    lambda attempt: attempt.row.hour >= hour_of(attempt.now), "The hour of {row} is over, so its schedule stands."
)


section = Section("interties")
section.add(
    "Transactions",
    Desk(
        "interchange-transactions",
        "Interchange transactions",
        "Offer two hours ahead, and tag 20 minutes ahead. The schedule is what is settled. Rule 203.6.",
        readers,
        queries.transactions,
        views.TransactionTable,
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
        readers,
        queries.tags,
        TagTable,
        [
            Action(
                "accept",
                "Accept",
                controllers,
                operations.accept_late_tag,
                on=EACH_ROW,
                when=only_if(
                    lambda attempt: attempt.row.status == Tag.Status.LATE, "E-tag {row} is not waiting to be accepted."
                ),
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
