"""Loading files, all or nothing, at once or after a preview."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import Any, TypedDict, Unpack

from django.core.files import File
from django.db import transaction
from django.utils.module_loading import import_string

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.files import ReadOptions, Source, check_size
from iso_core.files.notes import Notes
from iso_core.jobs.models import Job
from iso_core.jobs.operations import start_job
from iso_core.jobs.progress import Progress, unwatched
from iso_core.loads import hooks
from iso_core.loads.choices import remember_choice, remembered_for
from iso_core.loads.expiry import delete_file_on_commit, discard
from iso_core.loads.forms import read_options, readable
from iso_core.loads.kinds import Loading, Outcome, kind_named
from iso_core.loads.models import Load, Upload

DISCARDABLE = (Upload.Status.READY, Upload.Status.REFUSED, Upload.Status.CHECKING)


class Answers(TypedDict, total=False):
    """What a form says about how to read its file. An empty answer is left for the reader to work out."""

    date: date | None
    date_order: str
    decimal: str
    encoding: str
    column: dict[str, str]


@dataclass(frozen=True)
class Loaded:
    """`load` is None when nothing was stored: the file changed nothing, or this was a dry run."""

    file_name: str
    outcome: Outcome
    load: Load | None


@transaction.atomic
def load_files(
    *,
    actor: Actor,
    now: datetime,
    kind: str,
    sources: Sequence[Source],
    options: ReadOptions | None = None,
    register_missing: bool = False,
    dry_run: bool = False,
    progress: Progress = unwatched,
    reason: str = "",
    received_at: datetime | None = None,
) -> list[Loaded]:
    """Load files in order. If any is refused, none is stored. A dry run does the same work and then undoes it.

    A choice of columns in `options` is remembered for later files with the same headings, once these are stored.
    """
    declared = kind_named(kind)
    actor.require(*declared.roles)
    loader = import_string(declared.loader)
    # Taken before a load gets its ID, so that the IDs that a run pins rise in the order of commits.
    lock(f"loads of {kind}" if declared.is_live else "loads")
    batch: dict[str, Any] = {}
    results = []
    options = options or ReadOptions()
    if options.remembered is None and not options.columns:
        options = replace(options, remembered=remembered_for(kind))
    for index, source in enumerate(sources):
        progress(index / len(sources), f"Reading {source.name}")
        with transaction.atomic():
            load = Load.objects.create(kind=kind, file_name=source.name[-255:], loaded_at=now, loaded_by=actor.name)
            reading = replace(options, stored_ids=cache(_stored_ids))
            outcome = loader(
                Loading(actor, now, load, source, reading, register_missing, batch, dry_run, reason, received_at)
            )
            _add_notes(outcome, source.notes)
            if outcome.changes_something:
                with source.path.open("rb") as file:
                    load.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
                load.outcome = asdict(outcome)
                load.save()
                record(actor, now, "file.loaded", f"Loaded {kind} from {source.name}: {outcome.summary}", load)
            else:
                transaction.set_rollback(True)
        if options.columns:
            remember_choice(actor, now, kind, source)
        results.append(Loaded(source.name, outcome, load if outcome.changes_something and not dry_run else None))
    transaction.set_rollback(dry_run)
    return results


def load_sent_file(
    *,
    actor: Actor,
    now: datetime,
    kind: str,
    file: "File[bytes]",
    dry_run: bool = False,
    reason: str = "",
    **answers: Unpack[Answers],
) -> Loaded:
    """Load one small file that came with a request."""
    with readable({"file": file, **answers}) as (source, options):
        (loaded,) = load_files(
            actor=actor, now=now, kind=kind, sources=[source], options=options, dry_run=dry_run, reason=reason
        )
    return loaded


def upload_sent_file(
    *,
    actor: Actor,
    now: datetime,
    kind: str,
    file: "File[bytes]",
    register_missing: bool,
    reason: str = "",
    **answers: Unpack[Answers],
) -> Job:
    """Keep a file from the upload page, as `upload_file` does."""
    options = read_options(dict(answers))
    return upload_file(
        actor=actor, now=now, kind=kind, file=file, options=options, register_missing=register_missing, reason=reason
    )


@transaction.atomic
def upload_file(
    *,
    actor: Actor,
    now: datetime,
    kind: str,
    file: "File[bytes]",
    options: ReadOptions,
    register_missing: bool = False,
    reason: str = "",
) -> Job:
    """Keep a file, and have a worker find out what it would change."""
    actor.require(*kind_named(kind).roles)
    name = Path(file.name or "file").name[-255:]
    check_size(name, file.size)
    saved = {name: getattr(options, name) for name in ("date_order", "decimal", "encoding", "columns")}
    saved |= {"date": options.date and options.date.isoformat(), "register_missing": register_missing}
    saved |= {"reason": reason, "received_at": now.isoformat()}
    upload = Upload.objects.create(kind=kind, file=file, file_name=name, options=saved, user=actor.user, created_at=now)
    return _start_preview(actor, now, upload)


@transaction.atomic
def choose_columns(*, actor: Actor, now: datetime, upload: Upload, columns: Mapping[str, str]) -> Job:
    """Have a worker check an upload again, with a heading chosen for each of these columns."""
    _lock_open(actor, upload, Upload.Status.READY, Upload.Status.REFUSED)
    check_choosable(actor, upload)
    # The new preview is another upload, so that nobody who has read or been asked to approve this one can load that.
    options = {**upload.options, "columns": dict(columns), "remembered": None}
    again = Upload.objects.create(
        kind=upload.kind,
        file=upload.file.name,
        file_name=upload.file_name,
        options=options,
        user=actor.user,
        created_at=now,
    )
    upload.status, upload.header = Upload.Status.DISCARDED, {}
    upload.save()
    return _start_preview(actor, now, again)


@transaction.atomic
def confirm_upload(*, actor: Actor, now: datetime, upload: Upload) -> Job:
    """Have a worker store an upload. If that needs an approver, refuse now, as a worker could not ask for one."""
    _lock_open(actor, upload, Upload.Status.READY)
    if kind_named(upload.kind).may_need_approval:
        with transaction.atomic():
            _load(replace(actor, seconded_by=None), now, upload, _source(upload))
            transaction.set_rollback(True)
    return start_job(actor=actor, now=now, kind="loads.store", title=f"Loading {upload}", upload_id=upload.pk)


@transaction.atomic
def load_upload(*, actor: Actor, now: datetime, upload: Upload) -> Job | Upload:
    """Return the job that will store an upload. One that an approver has just agreed to is stored at once."""
    if actor.seconded_by is None:
        return confirm_upload(actor=actor, now=now, upload=upload)
    _lock_open(actor, upload, Upload.Status.READY)
    _save_outcome(upload, Upload.Status.LOADED, _load(actor, now, upload, _source(upload)))
    return upload


@transaction.atomic
def discard_upload(*, actor: Actor, now: datetime, upload: Upload) -> None:
    """Throw away an upload that has not been stored."""
    _lock_open(actor, upload, *DISCARDABLE)
    discard(actor, now, upload)


@transaction.atomic
def process_upload(*, actor: Actor, now: datetime, upload: Upload, dry_run: bool, progress: Progress) -> None:
    """Preview an upload, or store it, and note the result on it."""
    _lock_open(actor, upload, Upload.Status.CHECKING if dry_run else Upload.Status.READY)
    source = _source(upload)
    if dry_run:  # the file is stored as it was previewed, whatever is remembered or forgotten in between
        upload.options["remembered"] = remembered_for(upload.kind)
    try:
        loaded = _load(actor, now, upload, source, dry_run, progress)
    except Refusal as refusal:
        upload.status, upload.refusal, upload.faults = Upload.Status.REFUSED, refusal.headline, refusal.details
        may_choose = source.notes.needs_choice or source.notes.chosen or source.notes.unused
        upload.header = (may_choose and source.notes.header) or {}
        upload.save()
        if not upload.header:
            delete_file_on_commit(upload)
    else:
        upload.header = source.notes.header or {}
        _save_outcome(upload, Upload.Status.READY if dry_run else Upload.Status.LOADED, loaded)


def check_choosable(actor: Actor, upload: Upload) -> None:
    """Refuse unless the actor can say which of an upload's columns is which."""
    check_upload(actor, upload, Upload.Status.READY, Upload.Status.REFUSED)
    if not upload.header:
        raise Conflict(f"{upload} has no columns to choose among.")


def check_upload(actor: Actor, upload: Upload, *statuses: Upload.Status) -> None:
    """Refuse unless the actor can load the upload's kind of file, and it has one of the statuses."""
    actor.require(*kind_named(upload.kind).roles)
    if upload.status not in statuses:
        raise Conflict(f"{upload} is {upload.get_status_display().lower()}, so there is nothing to do.")


def _stored_ids() -> set[str]:
    return {code for found in hooks.stored_ids() for code in found}


def _add_notes(outcome: Outcome, notes: Notes) -> None:
    outcome.warnings = [*outcome.warnings, *notes.warnings]
    outcome.unused_columns, outcome.chosen_columns = list(notes.unused), dict(notes.chosen)
    outcome.columns_remembered = notes.is_remembered


def _start_preview(actor: Actor, now: datetime, upload: Upload) -> Job:
    return start_job(actor=actor, now=now, kind="loads.preview", title=f"Checking {upload}", upload_id=upload.pk)


def _source(upload: Upload) -> Source:
    return Source(upload.file_name, Path(upload.file.path))


def _load(
    actor: Actor, now: datetime, upload: Upload, source: Source, dry_run: bool = False, progress: Progress = unwatched
) -> Loaded:
    saved = dict(upload.options)
    register_missing, reason = saved.pop("register_missing"), saved.pop("reason", "")
    received_at = datetime.fromisoformat(saved.pop("received_at", upload.created_at.isoformat()))
    saved["date"] = saved["date"] and date.fromisoformat(saved["date"])
    (loaded,) = load_files(
        actor=actor,
        now=now,
        kind=upload.kind,
        sources=[source],
        options=ReadOptions(**saved),
        register_missing=register_missing,
        dry_run=dry_run,
        progress=progress,
        reason=reason,
        received_at=received_at,
    )
    return loaded


def _save_outcome(upload: Upload, status: Upload.Status, loaded: Loaded) -> None:
    if status == Upload.Status.LOADED:
        upload.header = {}
        _warn_if_more_than_previewed(loaded.outcome, upload)
    upload.status, upload.outcome, upload.load = status, asdict(loaded.outcome), loaded.load
    upload.save()


def _warn_if_more_than_previewed(outcome: Outcome, upload: Upload) -> None:
    """Add a warning if storing an upload did more than its preview showed, as when it undoes a later correction."""
    preview = Outcome(**upload.outcome) if upload.outcome else outcome
    if outcome.added > preview.added or outcome.replaced > preview.replaced:
        outcome.warnings.append(
            f"This file changed more than was expected: its preview showed {preview.summary}. "
            "Check that it has not replaced newer data."
        )


def _lock_open(actor: Actor, upload: Upload, *statuses: Upload.Status) -> None:
    upload.refresh_from_db(from_queryset=Upload.objects.select_for_update())
    check_upload(actor, upload, *statuses)
