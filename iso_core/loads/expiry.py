"""Deleting the files of uploads that were never loaded."""

from datetime import datetime, timedelta
from pathlib import Path

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import record
from iso_core.jobs.operations import SCHEDULER
from iso_core.loads.models import Upload

REFUSED_KEPT_FOR = timedelta(days=7)  # so that its columns can be chosen
PREVIEW_KEPT_FOR = timedelta(days=30)


@transaction.atomic
def expire_uploads(*, now: datetime) -> None:
    """Discard each old preview, and delete each old refused upload's file and sample values. Its refusal stays."""
    uploads, status = Upload.objects.select_for_update(skip_locked=True), Upload.Status
    for upload in uploads.filter(status__in=[status.CHECKING, status.READY], created_at__lte=now - PREVIEW_KEPT_FOR):
        discard(SCHEDULER, now, upload)
    for upload in uploads.filter(status=status.REFUSED, created_at__lte=now - REFUSED_KEPT_FOR).exclude(header={}):
        upload.header = {}
        upload.save(update_fields=["header"])
        delete_file_on_commit(upload)


def discard(actor: Actor, now: datetime, upload: Upload) -> None:
    """Mark an upload as discarded, and delete its file. The caller has locked it."""
    upload.status, upload.header = Upload.Status.DISCARDED, {}
    upload.save()
    delete_file_on_commit(upload)
    record(actor, now, "file.discarded", f"Discarded the upload of {upload}", upload)


def delete_file_on_commit(upload: Upload) -> None:
    """Delete an upload's file once the transaction has committed."""
    path = Path(upload.file.path)
    transaction.on_commit(lambda: path.unlink(missing_ok=True))
