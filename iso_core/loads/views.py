from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.roles import STAFF
from iso_core.loads import operations, queries
from iso_core.loads.forms import UploadForm, read_options
from iso_core.loads.kinds import KINDS, Outcome
from iso_core.loads.models import Load, Upload
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.forms import button_action, done, form_page
from iso_core.web.tables import Table, list_page

loaders = allow(*(role for role in STAFF if any(role in kind.roles for kind in KINDS.values())))


class LoadTable(Table):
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


@loaders
def new_upload(request: Request) -> HttpResponse:
    def act(given: dict[str, Any]) -> HttpResponse:
        job = operations.upload_file(
            actor=request.actor,
            now=request.now,
            kind=given["kind"],
            file=given["file"],
            options=read_options(given),
            register_missing=given["register_missing"],
        )
        return done(request, job)

    kinds = queries.loadable_kinds(request.actor)
    return form_page(
        request,
        UploadForm,
        act,
        title="Upload a file",
        intro="You will see what it changes before anything is stored.",
        submit="Check the file",
        cancel="loads:list",
        template="loads/new.html",
        context={"kinds": kinds},
        kinds=kinds,
        initial={"kind": request.GET.get("kind", "volumes")},
    )


@allow(*STAFF)
def upload_detail(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(queries.uploads(request.actor), pk=pk)
    shown = {
        "upload": upload,
        "outcome": Outcome(**upload.outcome) if upload.outcome else None,
        "refused": upload.refusal and {"message": upload.refusal, "details": upload.faults},
    }
    return render(request, "loads/upload.html", shown)


@loaders
def confirm(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(queries.uploads(request.actor), pk=pk)
    return button_action(
        request,
        lambda: done(request, operations.confirm_upload(actor=request.actor, now=request.now, upload=upload)),
        back=upload,
    )


@loaders
def discard(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(queries.uploads(request.actor), pk=pk)
    return button_action(
        request,
        lambda: operations.discard_upload(actor=request.actor, now=request.now, upload=upload),
        back="loads:list",
        message=f"Discarded {upload}. Nothing was stored.",
    )
