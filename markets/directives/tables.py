"""The tables of directives, declarations and notices."""

from typing import TYPE_CHECKING

from iso_core.accounts.whose import PUBLIC
from iso_core.web import columns
from iso_core.web.tables import Table
from markets.directives.models import Declaration, Directive, MarketNotice
from markets.directives.queries import DIRECTED
from markets.facilities.released import fetch_from


class DirectiveTable(Table):
    row_type = Directive
    whose = DIRECTED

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


class DeclarationTable(Table):
    row_type = Declaration
    whose = PUBLIC

    kind = columns.Column(css="key")
    start_at = columns.MomentColumn("From")
    expected_end_at = columns.MomentColumn("Expected end")
    end_at = columns.MomentColumn("Ended")
    suspends_uplift = columns.FlagColumn("Uplift suspended")
    reasons = columns.Column(css="prose")


class MarketNoticeTable(Table):
    row_type = MarketNotice
    whose = PUBLIC

    posted_at = columns.MomentColumn("Posted")
    title = columns.Column(css="key")
    text = columns.Column(css="prose lines")


# Released names
if TYPE_CHECKING:
    from markets.directives.desks import DECLARATIONS as DECLARATIONS
    from markets.directives.desks import DIRECTIVES as DIRECTIVES
    from markets.directives.desks import NOTICES as NOTICES
    from markets.directives.desks import DirectiveFilter as DirectiveFilter
    from markets.directives.desks import declarers as declarers
    from markets.directives.forms import DeclarationForm as DeclarationForm
    from markets.directives.forms import DirectiveForm as DirectiveForm
    from markets.directives.forms import InabilityForm as InabilityForm
    from markets.directives.forms import MarketNoticeForm as MarketNoticeForm
else:
    __getattr__ = fetch_from(
        __name__,
        {
            "markets.directives.desks": ["DECLARATIONS", "DIRECTIVES", "DirectiveFilter", "NOTICES", "declarers"],
            "markets.directives.forms": ["DeclarationForm", "DirectiveForm", "InabilityForm", "MarketNoticeForm"],
        },
    )
