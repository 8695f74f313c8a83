from iso_core.web import columns
from iso_core.web.tables import Table
from settlement.opening.parallel.comparing import PARALLEL_RUNS, ComparedLine, Subtotal


class ComparedLineTable(Table):
    row_type, whose = ComparedLine, PARALLEL_RUNS

    participant = columns.Column("Participant")
    name = columns.Column("Name", css="wide-only")
    asset = columns.Column("Asset")
    title = columns.LinkColumn("Item")
    billed = columns.MoneyColumn("Billed there", css="wide-only")
    calculated = columns.MoneyColumn("Calculated here", css="wide-only")
    difference = columns.MoneyColumn("Difference", total=True)
    finding = columns.Column("Finding", default="", css="phrase")


class ComparedSubtotalTable(Table):
    row_type, whose = Subtotal, PARALLEL_RUNS

    name = columns.Column("Item")
    lines = columns.CountColumn("Lines")
    differing = columns.CountColumn("Differing")
    billed = columns.MoneyColumn("Billed there", css="wide-only")
    calculated = columns.MoneyColumn("Calculated here", css="wide-only")
    difference = columns.MoneyColumn("Net difference")
    apart = columns.MoneyColumn("Differences, unsigned")


class ComparedParticipantTable(ComparedSubtotalTable):
    name = columns.Column("Participant")
