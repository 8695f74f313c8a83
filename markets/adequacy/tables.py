"""The table of the supply cushion."""

from iso_core.accounts.whose import PUBLIC
from iso_core.web import columns
from iso_core.web.tables import Table
from markets.adequacy.assessments import Assessment


class AssessmentTable(Table):
    row_type = Assessment
    whose = PUBLIC

    hour = columns.IntervalColumn("Hour")
    firm_supply_mw = columns.NumberColumn("Units and storage")
    wind_and_solar_mw = columns.NumberColumn("+ Wind and solar")
    import_mw = columns.NumberColumn("+ Imports")
    flexible_load_mw = columns.NumberColumn("+ Flexible load")
    reserve_mw = columns.NumberColumn("− Reserve")
    constrained_mw = columns.NumberColumn("− Constrained")
    load_mw = columns.NumberColumn("− Forecast load")
    cushion_mw = columns.NumberColumn("= Cushion (MW)")
