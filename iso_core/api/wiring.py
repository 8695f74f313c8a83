from datetime import datetime, timedelta

from iso_core.api.models import Answer
from iso_core.jobs.schedules import periodic

ANSWERS_KEPT = timedelta(days=7)


@periodic("forget idempotency keys", every=timedelta(days=1))
def _forget(*, now: datetime) -> None:
    Answer.objects.filter(created_at__lt=now - ANSWERS_KEPT).delete()
