from datetime import datetime, timedelta
from functools import partial

from iso_core.accounts.actors import Actor
from iso_core.jobs.operations import Done, job
from iso_core.jobs.progress import Progress
from iso_core.jobs.schedules import periodic
from iso_core.loads.expiry import expire_uploads
from iso_core.loads.models import Upload


def _process(*, actor: Actor, now: datetime, progress: Progress, upload_id: int, dry_run: bool) -> Done:
    from iso_core.loads.operations import process_upload  # the file reader is slow to import

    upload = Upload.objects.get(pk=upload_id)
    process_upload(actor=actor, now=now, upload=upload, dry_run=dry_run, progress=progress)
    return Done(upload.get_absolute_url())


job("loads.preview")(partial(_process, dry_run=True))
job("loads.store")(partial(_process, dry_run=False))
periodic("expire uploads", every=timedelta(days=1))(expire_uploads)
