from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.module_loading import import_string

from iso_core.accounts.roles import STAFF
from iso_core.actions.declaring import Attempt
from iso_core.loads import actions, queries
from iso_core.loads.kinds import KINDS, Outcome
from iso_core.loads.models import ColumnChoice, Load, Upload
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.downloads import csv_response
from iso_core.web.tables import Table, list_page


class LoadTable(Table):
    row_type, whose = Load, queries.LOADS

    id = columns.LinkColumn("Load")
    kind = columns.Column()
    file_name = columns.Column("File")
    outcome = columns.Column("What changed", orderable=False)
    loaded_by = columns.Column("By", css="wide-only")
    loaded_at = columns.MomentColumn("When")

    def render_outcome(self, record: Load) -> str:
        return Outcome(**record.outcome).summary

    value_outcome = render_outcome


class ChoiceTable(Table):
    row_type, whose = ColumnChoice, queries.LOADS

    kind = columns.Column()
    headings = columns.Column("In a file with the headings", orderable=False, css="prose wide-only")
    words = columns.Column("It reads", orderable=False, css="phrase")
    file_name = columns.Column("Chosen for", css="wide-only")
    chosen_by = columns.Column("By", css="wide-only")
    chosen_at = columns.MomentColumn("When", css="wide-only")
    buttons = columns.ActionsColumn(
        '{% if record.kind not in others_kinds %}{% post_button "Forget" "loads:forget_columns" record.pk %}{% endif %}'
    )

    def render_headings(self, value: list[str]) -> str:
        return ", ".join(value)

    value_headings = render_headings


@allow(*STAFF)
def choice_list(request: Request) -> HttpResponse:
    """Show the remembered choices of which column is which."""
    return list_page(
        request,
        ChoiceTable,
        queries.column_choices(request.actor),
        title="Remembered columns",
        intro="A file of the same kind with the same headings is read this way, by page, API or command.",
        empty="Nothing is remembered",
        hint="When a file's headings are not recognised, you can say which column is which.",
        context={"others_kinds": [name for name, kind in KINDS.items() if not request.actor.has(*kind.roles)]},
    )


@allow(*STAFF)
def load_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        LoadTable,
        queries.loads(request.actor),
        title="Data loads",
        intro="Each file that changed something. Later runs use the newest data, and every version is kept.",
        actions=[("Remembered columns", "loads:choices"), ("Upload a file", "loads:new")],
        search=["kind", "file_name", "loaded_by"],
        empty="Nothing has been loaded",
        hint="Start with the asset list, then rates, prices and volumes.",
        template="loads/list.html",
        context={"waiting": queries.uploads(request.actor).filter(status=Upload.Status.READY)[:10]},
    )


@allow(*STAFF)
def load_detail(request: Request, pk: int) -> HttpResponse:
    load = get_object_or_404(queries.loads(request.actor), pk=pk)
    return render(request, "loads/detail.html", {"load": load, "outcome": Outcome(**load.outcome)})


@allow(*STAFF)
def upload_detail(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(queries.uploads(request.actor), pk=pk)
    attempt = Attempt(request.actor, request.now, upload)
    choose = actions.CHOOSE_COLUMNS
    shown = {
        "upload": upload,
        "may_load": actions.CONFIRM.is_offered(attempt),
        "may_discard": actions.DISCARD.is_offered(attempt),
        "kind": KINDS.get(upload.kind),
        "columns_form": choose.form(**choose.options_for(attempt)) if choose.is_offered(attempt) else None,
        "outcome": Outcome(**upload.outcome) if upload.outcome else None,
        "refused": upload.refusal and {"message": upload.refusal, "details": upload.faults},
    }
    return render(request, "loads/upload.html", shown)


@allow(*STAFF)
def template(request: Request, kind: str) -> HttpResponse:
    """Return a file of a kind to fill in: its headings, and for those who may read them any rows that are known."""
    if kind not in KINDS or not KINDS[kind].headings:
        raise Http404
    source = KINDS[kind].template_rows if request.actor.has(*KINDS[kind].readers) else ""
    return csv_response(f"{kind}.csv", KINDS[kind].headings, import_string(source)(request.now) if source else [])


# Released names
from iso_core.loads.actions import loaders as loaders
from iso_core.loads.released import confirm as confirm
from iso_core.loads.released import discard as discard
from iso_core.loads.released import new_upload as new_upload
