"""Deleting the files of refused uploads, which are kept for a while so that their columns can be chosen."""

from datetime import datetime, timedelta
from pathlib import Path

from django.db import transaction

from iso_core.loads.models import Upload

KEPT_FOR = timedelta(days=7)


@transaction.atomic
def delete_refused_files(*, now: datetime) -> None:
    """Delete the file of each upload that was refused a week ago, and its sample values. Its refusal stays."""
    refused = Upload.objects.filter(status=Upload.Status.REFUSED, created_at__lte=now - KEPT_FOR).exclude(header={})
    for upload in refused.select_for_update(skip_locked=True):
        upload.header = {}
        upload.save(update_fields=["header"])
        delete_file_on_commit(upload)


def delete_file_on_commit(upload: Upload) -> None:
    """Delete an upload's file once the transaction has committed."""
    path = Path(upload.file.path)
    transaction.on_commit(lambda: path.unlink(missing_ok=True))
