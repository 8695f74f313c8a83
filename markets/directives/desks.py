"""The desks of directives, declarations and notices, and the public section."""

import django_filters

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, only_if
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk, Section
from iso_core.web.access import allow, public
from markets.directives import operations
from markets.directives.forms import DeclarationForm, DirectiveForm, InabilityForm, MarketNoticeForm
from markets.directives.models import Declaration, Directive, MarketNotice
from markets.directives.queries import directives
from markets.directives.tables import DeclarationTable, DirectiveTable, MarketNoticeTable
from markets.facilities.access import controllers, traders, trading_readers

declarers = allow(Role.ISO_CONTROLLER, Role.ISO_APPROVER)


class DirectiveFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(label="Kind", choices=Directive.Kind.choices)


_in_force = only_if(lambda attempt: not attempt.row.is_over(attempt.now), "{row} has already ended.")


DIRECTIVES = Desk(
    "directives",
    "Directives",
    "Instructions outside the merit order, including must-run and rebalancing. Rule 301.2.",
    trading_readers,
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
            is_repeatable=True,
        ),
        Action(
            "unable",
            "Cannot comply",
            traders,
            operations.answer_directive,
            InabilityForm,
            on=EACH_ROW,
            when=lambda attempt: operations.check_refusable(attempt.now, attempt.row),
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

# What the rules have the ISO post. The apps above this one add their own reports.
reports = Section("public")
reports.add("Notices", NOTICES)
reports.add("Declarations", DECLARATIONS)
