from django.http import HttpResponse

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.tables import Table, list_page
from settlement.nsi.queries import instructions


class InstructionTable(Table):
    number = columns.Column("Number", css="key nowrap")
    name = columns.Column()
    source = columns.Column("Seller/source", order_by="source__participant__code")
    sink = columns.Column("Buyer/sink", order_by="sink__participant__code")
    quantity = columns.Column(orderable=False, css="num")
    start_hour = columns.IntervalColumn("First hour")
    last_hour = columns.IntervalColumn("Last hour", order_by="stop_hour")
    status = columns.BadgeColumn()


@allow(*STAFF, *MEMBERS)
def instruction_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        InstructionTable,
        instructions(request.actor),
        title="Net settlement instructions",
        intro="Bilateral volumes that settlement takes off the seller's source and the buyer's sink (103.5(2)).",
        search=[
            "number",
            "name",
            "source__participant__code",
            "source__asset__code",
            "sink__participant__code",
            "sink__asset__code",
        ],
        empty="No instructions",
    )
