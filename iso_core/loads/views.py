from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.module_loading import import_string

from iso_core.accounts.roles import STAFF
from iso_core.actions.declaring import Attempt
from iso_core.loads import actions, queries
from iso_core.loads.kinds import KINDS, Outcome
from iso_core.loads.models import Load, Upload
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


@allow(*STAFF)
def load_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        LoadTable,
        queries.loads(request.actor),
        title="Data loads",
        intro="Each file that changed something. Later runs use the newest data, and every version is kept.",
        actions=[("Upload a file", "loads:new")],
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
    shown = {
        "upload": upload,
        "may_load": actions.CONFIRM.is_offered(attempt),
        "may_discard": actions.DISCARD.is_offered(attempt),
        "outcome": Outcome(**upload.outcome) if upload.outcome else None,
        "refused": upload.refusal and {"message": upload.refusal, "details": upload.faults},
    }
    return render(request, "loads/upload.html", shown)


@allow(*STAFF)
def template(request: Request, kind: str) -> HttpResponse:
    """Return a file of a kind to fill in: its headings, and for those who may read them any rows that are known."""
    if kind not in KINDS or not KINDS[kind].template:
        raise Http404
    source = KINDS[kind].template_rows if request.actor.has(*KINDS[kind].readers) else ""
    return csv_response(f"{kind}.csv", KINDS[kind].template, import_string(source)(request.now) if source else [])


# Released names
from iso_core.loads.actions import loaders as loaders
from iso_core.loads.released import confirm as confirm
from iso_core.loads.released import discard as discard
from iso_core.loads.released import new_upload as new_upload
