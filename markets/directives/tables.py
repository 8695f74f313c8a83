"""The desks of directives, declarations and notices, which the dispatch and public sections show."""

import django_filters
from django import forms

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt, only_if
from iso_core.actions.forms import Pick
from iso_core.actions.subjects import EACH_ROW
from iso_core.cases.forms import CaseForm, LongText
from iso_core.deadlines.models import Deadline
from iso_core.desks.sections import Desk
from iso_core.errors import Conflict
from iso_core.web import columns
from iso_core.web.access import allow, public
from iso_core.web.tables import Table
from markets.directives import operations
from markets.directives.models import Declaration, Directive, MarketNotice
from markets.directives.queries import directives
from markets.facilities.forms import AssetForm, MomentField, PowerField, controllers, readers, traders

_ENTERED = ("must_run", "rebalancing", "long_lead", "constrained_down", "other")
declarers = allow(Role.ISO_CONTROLLER, Role.ISO_APPROVER)


class DirectiveForm(AssetForm):
    kind = forms.ChoiceField(choices=[each for each in Directive.Kind.choices if each[0] in _ENTERED])
    mw = PowerField("Amount", required=False)
    start_at = MomentField("From", required=False, help_text="Leave empty for now.")
    end_at = MomentField("Until", required=False, help_text="Leave empty to end it yourself.")
    text = LongText("Instruction", rows=2, required=False)


class InabilityForm(CaseForm):
    inability = LongText("Why you cannot comply", help_text="Also telephone the ISO, within five minutes.")


class DeclarationForm(CaseForm):
    kind = forms.ChoiceField(choices=Declaration.Kind.choices)
    reasons = LongText("Reasons")
    expected_end_at = MomentField("Expected end")
    is_blackout = forms.BooleanField(label="The system is in a blackout", required=False)
    suspends_uplift = forms.BooleanField(label="Suspend uplift and rebalancing payments", required=False)


class MarketNoticeForm(CaseForm):
    title = forms.CharField(max_length=200)
    text = LongText("Text", rows=8)
    report = Pick(label="The report that this is", required=False)

    def prepare(self) -> None:
        owed = Deadline.objects.filter(key__startswith=f"{operations.REPORT} ", closed_at=None)
        self.offer("report", ((each.pk, each.title, each) for each in owed))


class DirectiveTable(Table):
    number = columns.Column("Directive", css="key nowrap")
    participant = columns.Column("To", accessor="organisation__name")
    asset = columns.Column("Asset", accessor="holding__asset__code")
    kind = columns.Column()
    mw = columns.PowerColumn("MW")
    start_at = columns.MomentColumn("From")
    end_at = columns.MomentColumn("Until")
    status = columns.BadgeColumn(orderable=False, tones={"Unable to comply": "bad"})
    text = columns.Column("Instruction", css="wide-only")
    inability = columns.Column("Reasons", css="wide-only")


class DirectiveFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(label="Kind", choices=Directive.Kind.choices)


class DeclarationTable(Table):
    kind = columns.Column(css="key")
    start_at = columns.MomentColumn("From")
    expected_end_at = columns.MomentColumn("Expected end")
    end_at = columns.MomentColumn("Ended")
    suspends_uplift = columns.FlagColumn("Uplift suspended")
    reasons = columns.Column(css="prose")


class MarketNoticeTable(Table):
    posted_at = columns.MomentColumn("Posted")
    title = columns.Column(css="key")
    text = columns.Column(css="prose lines")


_in_force = only_if(lambda attempt: not attempt.row.is_over(attempt.now), "{row} has already ended.")


def _can_be_refused(attempt: Attempt) -> None:
    _in_force(attempt)
    if attempt.row.inability:
        raise Conflict(f"You have already said why you cannot comply with {attempt.row}.")


DIRECTIVES = Desk(
    "directives",
    "Directives",
    "Instructions outside the merit order, including must-run and rebalancing. Rule 301.2.",
    readers,
    directives,
    DirectiveTable,
    [
        Action(
            "new", "Issue a directive", controllers, operations.issue_directive, DirectiveForm, done="Issued {result}."
        ),
        Action("end", "End", controllers, operations.end_directive, on=EACH_ROW, when=_in_force),
        Action(
            "acknowledge",
            "Acknowledge",
            traders,
            operations.answer_directive,
            on=EACH_ROW,
            is_done=lambda row: row.acknowledged_at,
        ),
        Action(
            "unable",
            "Cannot comply",
            traders,
            operations.answer_directive,
            InabilityForm,
            on=EACH_ROW,
            when=_can_be_refused,
        ),
    ],
    DirectiveFilter,
)
DECLARATIONS = Desk(
    "public/declarations",
    "Declarations",
    "Limited markets operations and markets suspensions. Rule 202.7.",
    public,
    lambda actor: Declaration.objects.order_by("-id"),
    DeclarationTable,
    [
        Action("new", "Declare", declarers, operations.declare, DeclarationForm, "It takes effect at once."),
        Action(
            "end",
            "End",
            declarers,
            operations.end_declaration,
            on=EACH_ROW,
            when=only_if(lambda attempt: not attempt.row.end_at, "{row} has already ended."),
        ),
    ],
)
NOTICES = Desk(
    "public/market-notices",
    "Market notices",
    "Warnings, declarations and the reports that the rules have the ISO post.",
    public,
    lambda actor: MarketNotice.objects.order_by("-id"),
    MarketNoticeTable,
    [
        Action(
            "new", "Post a notice", declarers, operations.post_notice, MarketNoticeForm, "Every participant is sent it."
        )
    ],
    search=["title", "text"],
)
